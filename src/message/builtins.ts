// Recognises built-in objects by their internal slots, which holds across realms and cannot be faked.

export type Builtin =
  | { type: 'boxed'; value: unknown }
  | { type: 'bytes'; value: Uint8Array }
  | { type: 'typed'; name: string; value: ArrayLike<number | bigint> }
  | { type: 'map'; value: Iterable<unknown> }
  | { type: 'set'; value: Iterable<unknown> }
  | { type: 'regexp'; value: [source: string, flags: string] }
  | { type: 'date'; value: number }
  | { type: 'opaque' }

/** Runs a prototype's getter on `object`. It throws unless the object has that type's slots. */
function slot<T>(prototype: object, name: PropertyKey, object: object): T {
  return Reflect.get(prototype, name, object)
}

function viewBytes(buffer: object, prototype: object): Builtin {
  const length = slot<number>(prototype, 'byteLength', buffer)
  return { type: 'bytes', value: new Uint8Array(buffer as ArrayBuffer, 0, length) }
}

/** By the name that Object.prototype.toString gives. Each throws on any other type. */
const READERS: Record<string, (object: object) => Builtin> = {
  Date: (object) => ({ type: 'date', value: Date.prototype.getTime.call(object) }),
  Map: (object) => ({ type: 'map', value: Map.prototype.entries.call(object) }),
  Set: (object) => ({ type: 'set', value: Set.prototype.values.call(object) }),
  RegExp: (object) => ({
    type: 'regexp',
    value: [slot(RegExp.prototype, 'source', object), slot(RegExp.prototype, 'flags', object)],
  }),
  ArrayBuffer: (object) => viewBytes(object, ArrayBuffer.prototype),
  SharedArrayBuffer: (object) => viewBytes(object, SharedArrayBuffer.prototype),
  Number: (object) => ({ type: 'boxed', value: Number.prototype.valueOf.call(object) }),
  String: (object) => ({ type: 'boxed', value: String.prototype.valueOf.call(object) }),
  Boolean: (object) => ({ type: 'boxed', value: Boolean.prototype.valueOf.call(object) }),
  BigInt: (object) => ({ type: 'boxed', value: BigInt.prototype.valueOf.call(object) }),
}

/** Undefined for arrays, plain objects and instances of the user's classes. */
export function inspectBuiltin(object: object): Builtin | undefined {
  if (Array.isArray(object)) return undefined
  if (ArrayBuffer.isView(object)) {
    const name = slot<string | undefined>(Uint8Array.prototype, Symbol.toStringTag, object)
    return name === undefined || name === 'Uint8Array'
      ? { type: 'bytes', value: new Uint8Array(object.buffer, object.byteOffset, object.byteLength) }
      : { type: 'typed', name, value: object as Int8Array }
  }
  const tagged = Symbol.toStringTag in object
  const name = Object.prototype.toString.call(object).slice(8, -1)
  if (!tagged && name === 'Object') return undefined
  // The name is only a hint: a subclass may change it.
  for (const candidate of [name, ...Object.keys(READERS)]) {
    try {
      if (Object.keys(READERS).includes(candidate)) return READERS[candidate](object)
    } catch {}
  }
  return !tagged || object instanceof Error || hasPlatformTag(object) ? { type: 'opaque' } : undefined
}

/** The language and the web platform name their classes with a read-only data property on the prototype. */
function hasPlatformTag(object: object): boolean {
  const prototype: object | null = Object.getPrototypeOf(object)
  if (!prototype) return false
  const tag = Object.getOwnPropertyDescriptor(prototype, Symbol.toStringTag)
  return tag?.writable === false || hasPlatformTag(prototype)
}

/** True for an object literal or a bare dictionary, of any realm. */
export function isPlain(object: object): boolean {
  const prototype: object | null = Object.getPrototypeOf(object)
  return !prototype || (!Object.getPrototypeOf(prototype) && Object.keys(prototype).length === 0)
}
