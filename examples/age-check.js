// An issuer certifies a hidden age. Its holder proves "at least 18" to a verifier, who learns no more.
// Everything that passes between the three is JSON.
import { proveClaim, verifyClaim, Zerok } from 'zerok-wasm'

const send = (value) => JSON.parse(JSON.stringify(value))
const adult = { min: 18, max: 145 }

// The issuer checks the age, and publishes its key. The context says what the number means, whose it is and
// when it was true: without one, a certified shoe size would pass.
const issuer = await Zerok.create(2048)
const publicKey = send(issuer.keypair.publicKey)

function issue(holder, age) {
  const context = { attribute: 'age', holder, year: 2026 }
  const certificate = issuer.proof(age, { hidden: true, context })
  return send({ age, context, certificate, opening: issuer.opening(certificate, { context }) })
}

// The holder keeps the age and the opening, and shows only the certificate and a proof for this visit.
function present({ age, context, certificate, opening }, visit) {
  const options = { opening, certificateContext: context, context: visit }
  return send({ certificate, proof: proveClaim(adult, age, certificate, publicKey, options) })
}

// The verifier knows whom it is talking to, and names the claim and both contexts itself.
function admits(holder, { certificate, proof }, visit) {
  const certificateContext = { attribute: 'age', holder, year: 2026 }
  return verifyClaim(adult, proof, certificate, publicKey, { certificateContext, context: visit })
}

const visit = crypto.randomUUID()
const shown = present(issue('account 1', 34), visit)
console.log('aged 34, admitted:', admits('account 1', shown, visit))
console.log('the same proof on another visit:', admits('account 1', shown, crypto.randomUUID()))
console.log('the same proof for another account:', admits('account 2', shown, visit))

try {
  present(issue('account 2', 17), visit)
} catch (error) {
  console.log('aged 17, no proof:', error.code)
}
