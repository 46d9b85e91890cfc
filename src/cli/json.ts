export { parseJson } from '../message/strict-json.js'
