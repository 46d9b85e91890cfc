import { execFileSync } from 'node:child_process'
import { chownSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { freePort } from './support.js'

const INSTALLED = '/usr/lib/postgresql'

function findBinaries() {
  const versions = existsSync(INSTALLED) ? readdirSync(INSTALLED).sort((a, b) => b - a) : []
  const found = versions
    .map((version) => join(INSTALLED, version, 'bin'))
    .find((bin) => existsSync(join(bin, 'initdb')))
  if (!found) throw new Error(`no PostgreSQL under ${INSTALLED}: install Debian's postgresql`)
  return found
}

/** PostgreSQL will not run as root. */
function serverAccount() {
  if (process.getuid() !== 0) return {}
  const id = (flag) => Number(execFileSync('id', [flag, 'nobody']))
  return { uid: id('-u'), gid: id('-g') }
}

/** A new cluster on loopback, with TLS on offer and SCRAM required. */
export async function startPostgres() {
  const bin = findBinaries()
  const account = serverAccount()
  const port = await freePort()
  const folder = mkdtempSync(join(tmpdir(), 'zerok-postgres-'))
  if (account.uid) chownSync(folder, account.uid, account.gid)

  // None of the caller's PG* variables, which could name another server.
  const env = {
    PATH: `${bin}:${process.env.PATH}`,
    PGDATA: join(folder, 'data'),
    PGHOST: '127.0.0.1',
    PGPORT: `${port}`,
    PGDATABASE: 'postgres',
    PGCLIENTENCODING: 'UTF8',
  }
  const run = (line, input, more) => {
    const [command, ...args] = line.split(' ')
    return execFileSync(command, args, {
      ...account,
      cwd: folder,
      env: { ...env, ...more },
      input,
      encoding: 'utf8',
      stdio: 'pipe',
    })
  }
  function stop() {
    if (existsSync(join(env.PGDATA, 'postmaster.pid'))) run('pg_ctl stop --mode=immediate')
    rmSync(folder, { recursive: true })
  }

  const admin = { PGUSER: 'admin', PGPASSWORD: crypto.randomUUID() }
  try {
    writeFileSync(join(folder, 'password'), admin.PGPASSWORD)
    if (account.uid) chownSync(join(folder, 'password'), account.uid, account.gid)
    run(
      'initdb --username=admin --pwfile=password --auth=scram-sha-256 --encoding=UTF8 --no-locale --no-sync',
    )
    run(
      'openssl req -x509 -sha384 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost -keyout data/server.key -out data/server.crt',
    )
    const settings = ["listen_addresses='127.0.0.1'", "unix_socket_directories=''", 'ssl=on', 'fsync=off']
    writeFileSync(join(env.PGDATA, 'postgresql.auto.conf'), settings.join('\n'))
    run('pg_ctl start --wait --log=log')
  } catch (error) {
    stop()
    throw error
  }
  return {
    port,
    certificate: readFileSync(join(env.PGDATA, 'server.crt')),
    /** Runs SQL through psql, and gives the rows. */
    sql: (statements, user = admin) =>
      run('psql -XqtAw -v ON_ERROR_STOP=1', statements, user).trim().split('\n'),
    stop,
  }
}
