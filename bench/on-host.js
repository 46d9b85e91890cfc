// What bench/hosts.js runs on each host, bundled with a second copy of the library and given PRIVATE_KEY.
import * as copy from 'zerok-wasm'

const ROUNDS = 9
/** Long enough for a clock that a browser has made coarse. */
const MS_PER_TURN = 80
/** A key builds its tables within its first four calls, and an engine optimises what it has seen run. */
const WARM_ROUNDS = 4

function timeOf(run) {
  const start = Date.now()
  let calls = 0
  for (; Date.now() - start < MS_PER_TURN; calls++) {
    if (!run()) throw new Error('a wrong result')
  }
  return (Date.now() - start) / calls
}

/** The library keeps the kernel that it chose first. So the copy is shown an engine without wide arithmetic. */
function onSimdKernel(library) {
  const { validate } = WebAssembly
  WebAssembly.validate = () => false
  const chosen = library.kernel()
  WebAssembly.validate = validate
  if (chosen !== 'simd') throw new Error(`expected the SIMD kernel, got ${chosen}`)
  return library
}

function operationsOf({ Zerok, setBackend }, backend, { x, power, certificate }) {
  const zerok = new Zerok({ privateKey: PRIVATE_KEY })
  const on = (run) => () => {
    setBackend(backend)
    return run()
  }
  return {
    power: on(() => zerok.keypair.publicKey.encrypt(0n, x) === power),
    verify: on(() => zerok.verify('message', certificate)),
    proof: on(() => zerok.proof('message')),
  }
}

/** Through a Diffie-Hellman object with the modulus n². Only Node has OpenSSL itself. */
function nativeOperations(n, { x, power }) {
  const bytesOf = (value) => Buffer.from(value.toString(16).padStart(1536, '0'), 'hex')
  const exchange = process.getBuiltinModule('node:crypto').createDiffieHellman(bytesOf(n * n), 2)
  exchange.setPrivateKey(bytesOf(n))
  return { power: () => exchange.computeSecret(bytesOf(x)).equals(bytesOf(power)) }
}

/** The median milliseconds of each operation, for each contender. They take turns. */
export default async function measure({ main }) {
  const zerok = new main.Zerok({ privateKey: PRIVATE_KEY })
  const { publicKey } = zerok.keypair
  const x = publicKey.n / 3n
  const inputs = { x, power: publicKey.encrypt(0n, x), certificate: zerok.proof('message') }
  const isNode =
    globalThis.process?.versions?.node && !globalThis.Bun && !globalThis.Deno && !globalThis.WebSocketPair
  const contenders = {
    [main.kernel()]: operationsOf(main, 'wasm', inputs),
    ...(main.kernel() === 'wide' && { simd: operationsOf(onSimdKernel(copy), 'wasm', inputs) }),
    bigint: operationsOf(main, 'bigint', inputs),
    ...(isNode && { openssl: nativeOperations(publicKey.n, inputs) }),
  }

  const result = Object.fromEntries(Object.keys(contenders).map((name) => [name, {}]))
  for (const operation of ['power', 'verify', 'proof']) {
    const names = Object.keys(contenders).filter((name) => operation in contenders[name])
    const samples = names.map(() => [])
    for (let round = -WARM_ROUNDS; round < ROUNDS; round++) {
      for (const [i, name] of names.entries()) {
        const ms = timeOf(contenders[name][operation])
        if (round >= 0) samples[i].push(ms)
        // An engine may optimise code only between tasks.
        await new Promise((resume) => setTimeout(resume))
      }
    }
    for (const [i, name] of names.entries())
      result[name][operation] = samples[i].sort((a, b) => a - b)[ROUNDS >> 1]
  }
  return result
}
