// Just enough of PostgreSQL's protocol to log in.

import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { connect } from 'node:net'
import { connect as connectTls } from 'node:tls'

const VERSION_3 = 196608
const TLS_REQUEST = 80877103
const [OK, MECHANISMS, CHALLENGE, FINAL] = [0, 10, 11, 12]

const int32 = (value) => Buffer.of(value >>> 24, value >>> 16, value >>> 8, value)

function frame(type, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)))
  return Buffer.concat([Buffer.from(type), int32(4 + body.length), body])
}

async function* frames(socket) {
  let unread = Buffer.alloc(0)
  for await (const chunk of socket) {
    unread = Buffer.concat([unread, chunk])
    while (unread.length >= 5 && unread.length > unread.readInt32BE(1)) {
      const end = 1 + unread.readInt32BE(1)
      yield [String.fromCharCode(unread[0]), unread.subarray(5, end)]
      unread = unread.subarray(end)
    }
  }
}

async function open({ port, certificate }, tls) {
  const plain = connect(port, '127.0.0.1')
  if (!tls) return { socket: plain }
  plain.write(frame('', int32(TLS_REQUEST)))
  await once(plain, 'data')
  const socket = connectTls({ socket: plain, ca: certificate, servername: 'localhost' })
  await once(socket, 'secureConnect')
  // The hash is the one that the certificate is signed with.
  const data = createHash('sha384').update(socket.getPeerCertificate().raw).digest()
  return { socket, channelBinding: { type: 'tls-server-end-point', data } }
}

/** Gives the mechanism that logged in, or throws the server's SQLSTATE and message. */
export async function loginToPostgres(postgres, role, tls, createClient) {
  const { socket, channelBinding } = await open(postgres, tls)
  const client = createClient(channelBinding)
  socket.write(frame('', int32(VERSION_3), `user\0${role}\0database\0postgres\0\0`))
  let chosen
  for await (const [type, body] of frames(socket)) {
    if (type === 'E') throw new Error(/\0C(\w+)\0M([^\0]*)/.exec(body).slice(1).join(' '))
    if (type === 'Z') return chosen.mechanism
    if (type !== 'R') continue
    const [code, data] = [body.readInt32BE(), body.subarray(4)]
    if (code === MECHANISMS) {
      chosen = await client.start(data.toString().split('\0'))
      socket.write(frame('p', `${chosen.mechanism}\0`, int32(chosen.message.length), chosen.message))
    }
    if (code === CHALLENGE) socket.write(frame('p', await client.step(data)))
    if (code === FINAL) await client.step(data)
    if (code === OK) await client.finish()
  }
  throw new Error('PostgreSQL closed the connection')
}
