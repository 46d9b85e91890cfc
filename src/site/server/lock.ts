// One server for each folder. A second would not know which invitations the first has seen used.
//
// Each server leaves a mark and then looks for others, so of two that start at once, at least one sees the other.
// A process id cannot tell whether a mark's owner lives: ids are used again after a reboot, and in every container.
// So the owner also touches its mark every second, and writes nothing once the mark has been taken away.
import { existsSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { utimes } from 'node:fs/promises'
import { hostname } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { bytesToHex } from '../../encoding/bytes.js'
import { sha256 } from '../../encoding/hash.js'
import { encodeUtf8 } from '../../encoding/text.js'
import { ZerokError } from '../../errors.js'
import { randomBytes } from '../../math/random.js'
import { codeOf } from './disk.js'

/** A hash of the machine's name, the process id, and random digits. */
export const MARK = /^running-([0-9a-f]{8})-(\d+)-[0-9a-f]{8}$/

const TOUCH_MS = 1000
/** A mark that stays untouched for this many looks is a dead server's. */
const LOOKS = 25
const LOOK_MS = 200

export interface Lock {
  /** Throws if another server has taken the folder, as it may while this one is suspended. */
  check(): void
  release(): void
}

export async function lockFolder(folder: string, onLost: (error: Error) => void): Promise<Lock> {
  const machine = bytesToHex(sha256(encodeUtf8(hostname()))).slice(0, 8)
  const ours = join(folder, `running-${machine}-${process.pid}-${bytesToHex(randomBytes(4))}`)
  const lost = new ZerokError('OUT_OF_ORDER', `another server has taken over ${folder}, or it was deleted`)

  // It is empty, so that a full disk has room for it.
  writeFileSync(ours, '', { flag: 'wx', mode: 0o600 })
  const touching = setInterval(() => {
    utimes(ours, new Date(), new Date()).catch((error) => codeOf(error) === 'ENOENT' && onLost(lost))
  }, TOUCH_MS).unref()

  function release(): void {
    clearInterval(touching)
    rmSync(ours, { force: true })
  }

  function check(): void {
    if (!existsSync(ours)) throw lost
  }

  for (const name of readdirSync(folder)) {
    const [mark, theirMachine, pid] = MARK.exec(name) ?? []
    const theirs = join(folder, name)
    if (!mark || theirs === ours) continue
    const hasEnded = theirMachine === machine && !isRunning(Number(pid))
    if (!hasEnded && (await isTouched(theirs))) {
      release()
      throw new ZerokError('OUT_OF_ORDER', `another server, process ${pid}, uses ${folder}: stop it first`)
    }
    rmSync(theirs, { force: true })
  }
  return { check, release }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return codeOf(error) === 'EPERM'
  }
}

async function isTouched(mark: string): Promise<boolean> {
  const look = (): number | undefined => statSync(mark, { throwIfNoEntry: false })?.mtimeMs
  const first = look()
  for (let i = 0; i < LOOKS; i++) {
    await sleep(LOOK_MS)
    const now = look()
    if (now === undefined) return false
    if (now !== first) return true
  }
  return false
}
