// A poll's calls that are otherwise synchronous. The rest take the pool as an option.
import { readStrictOptions } from '../arguments/options.js'
import { loadPollInSteps } from '../poll/document.js'
import { makeResponse, prepareResponse, type Responded } from '../poll/respond.js'
import { type CheckedResponse, checkInCall, unlessRefused } from '../poll/response.js'
import type { Version } from '../poll/types.js'
import { CALL_OPTIONS, type Call } from '../work/call.js'

/** The answers are checked on this thread, so an error keeps its list of problems. */
export async function respond(
  call: Call,
  poll: unknown,
  answers: unknown,
  code: unknown,
  options: unknown,
): Promise<Responded<Version>> {
  readStrictOptions(options, CALL_OPTIONS)
  // A large poll is read in slices, and is then found among the recent ones.
  await call.here(loadPollInSteps(poll))
  const responded = await call.run(makeResponse, prepareResponse(poll, answers, code))
  call.report(1, 1)
  return responded
}

export async function checkResponse(
  call: Call,
  poll: unknown,
  response: unknown,
  options: unknown,
): Promise<CheckedResponse> {
  readStrictOptions(options, CALL_OPTIONS)
  const [outcome] = await checkInCall(call, poll, [response])
  call.report(1, 1)
  return unlessRefused(outcome)
}
