// Loaded before the command, to stop it at a chosen point of its writing. INTERFERE says how.
const fs = require('node:fs')

const { INTERFERE } = process.env
const kill = () => process.kill(process.pid, 'SIGKILL')

/** Calls `action` just before each call of an object's method. */
function before(object, name, action) {
  const original = object[name]
  object[name] = function (...args) {
    action(...args)
    return original.apply(this, args)
  }
}

/** Waits until another run has come this far too. */
function meet() {
  fs.appendFileSync('arrivals', '.')
  const deadline = Date.now() + 60_000
  while (fs.statSync('arrivals').size < 2 && Date.now() < deadline)
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5)
}

if (INTERFERE === 'meet') before(fs, 'linkSync', meet)
if (INTERFERE === 'kill before naming') before(fs, 'linkSync', kill)
if (INTERFERE === 'kill before printing') before(process.stdout, 'write', kill)
if (INTERFERE.startsWith('SIG')) before(fs, 'linkSync', () => process.kill(process.pid, INTERFERE))
if (INTERFERE === 'spoil') before(fs, 'linkSync', (draft) => fs.truncateSync(draft, 99))
if (INTERFERE === 'trace') {
  const note = (event) => fs.writeSync(2, `<${event}>`)
  before(fs, 'linkSync', () => note('name'))
  before(fs, 'fsyncSync', (file) => note(fs.fstatSync(file).isFile() ? 'sync file' : 'sync folder'))
  before(process.stdout, 'write', () => note('print'))
}
