// A yes-or-no election. Each ballot is proved to hold 0 or 1, the ballots are added while encrypted, and the
// authority proves that its result is what the sum holds. Anyone can check all of it from the public board.
// The authority is trusted for secrecy, since it could decrypt one ballot, but not for the count.
import {
  generateRandomKeys,
  prove,
  proveKey,
  verifyKey,
  verifyProof,
  verifyProofs,
} from 'zerok-wasm/paillier'

const election = crypto.randomUUID()
const isVote = (cipher) => ({ type: 'oneOf', cipher, values: [0n, 1n] })

// The authority makes the key, so it proves that the key is sound.
const { publicKey, privateKey } = await generateRandomKeys(2048)
console.log('the key is sound:', verifyKey(proveKey(privateKey), publicKey))

// A voter's proof names the election and the voter, so nobody else can post it as their own.
function cast(voter, vote) {
  const { cipher, witness } = publicKey.encryptWithWitness(vote)
  return { voter, cipher, proof: prove(isVote(cipher), witness, publicKey, { context: { election, voter } }) }
}

// A real board must also make sure that each entry comes from the voter it names.
const board = [1, 0, 1, 1, 0].map((vote, voter) => cast(voter, vote))
board.push({ ...board[0], voter: 5 }) // a copy of another's ballot
board.push({ ...cast(6, 1), cipher: publicKey.encrypt(100) }) // a hundred votes in one
board.push(cast(0, 1)) // a second ballot

// The authority and every observer do this alike.
function count(ballots) {
  const items = ballots.map(({ voter, cipher, proof }) => ({
    statement: isVote(cipher),
    proof,
    context: { election, voter },
  }))
  const valid = verifyProofs(items, publicKey)
  const firstByVoter = new Map()
  for (const [i, { voter, cipher }] of ballots.entries()) {
    if (valid[i] && !firstByVoter.has(voter)) firstByVoter.set(voter, cipher)
  }
  return { counted: firstByVoter.size, sum: publicKey.addition(...firstByVoter.values()) }
}

// The authority decrypts the sum alone.
const { counted, sum } = count(board)
const yes = privateKey.decrypt(sum)
const proof = prove({ type: 'value', cipher: sum, value: yes }, privateKey, publicKey, { context: election })
console.log(`counted ${counted} of ${board.length} ballots: ${yes} yes, ${BigInt(counted) - yes} no`)

// An observer.
const cipher = count(board).sum
const holds = (value) =>
  verifyProof({ type: 'value', cipher, value }, proof, publicKey, { context: election })
console.log('the result is proved:', holds(yes))
console.log('one more yes is proved:', holds(yes + 1n))
