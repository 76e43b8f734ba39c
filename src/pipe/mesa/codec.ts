/** The values of Mesa's trace XML. A codec reads one into our form, and writes ours back. */

/** A struct has its members by name. Enums, strings and pointers are all text. */
export type TraceValue = null | number | string | Uint8Array | TraceValue[] | { [member: string]: TraceValue };

/** Objects by their addresses. */
export type Objects = Map<string, unknown>;
export type AddressOf = (object: object) => string;

export interface Codec<T> {
  read(value: TraceValue | undefined, objects: Objects): T;
  write(value: T, addressOf: AddressOf): string;
}

export type ValueOf<C> = C extends Codec<infer T> ? T : never;

/** A value is not what its place needs. `path` names the members that lead to it. */
export class ValueError extends TypeError {
  constructor(
    readonly reason: string,
    readonly path: readonly string[] = [],
  ) {
    super(path.length > 0 ? `${path.join('.')}: ${reason}` : reason);
  }
}

export function within<T>(name: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof ValueError ? new ValueError(error.reason, [name, ...error.path]) : error;
  }
}

export function expected(what: string, value: unknown): never {
  const shown =
    value === undefined ? 'nothing' : typeof value === 'object' && value !== null ? 'an object' : String(value);
  throw new ValueError(`expected ${what}, but got ${shown.slice(0, 60)}`);
}

const NULL = '<null/>';
const tagged = (tag: string, text: string | number): string => `<${tag}>${text}</${tag}>`;

function numeric(tag: string, what: string, fits: (value: number) => boolean): Codec<number> {
  const check = (value: unknown): number => (typeof value === 'number' && fits(value) ? value : expected(what, value));
  return { read: check, write: (value) => tagged(tag, Object.is(check(value), -0) && tag === 'float' ? '-0' : value) };
}

export const uint = numeric(
  'uint',
  'a whole number that is not negative',
  (value) => Number.isInteger(value) && value >= 0,
);
export const int = numeric('int', 'a whole number', Number.isInteger);
export const float = numeric('float', 'a number', () => true);

export const bool: Codec<boolean> = {
  read: (value) => uint.read(value, new Map()) !== 0,
  write: (value) => tagged('bool', value ? 1 : 0),
};

export const text: Codec<string> = {
  read: (value) => (typeof value === 'string' ? value : expected('text', value)),
  write: (value) =>
    tagged(
      'string',
      value.replace(/[<>&'"\n\r]/g, (character) => `&#${character.charCodeAt(0)};`),
    ),
};

const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).toUpperCase().padStart(2, '0'));

export const bytes: Codec<Uint8Array> = {
  read: (value) => (value instanceof Uint8Array ? value : expected('bytes', value)),
  write: (value) => tagged('bytes', Array.from(value, (byte) => HEX[byte]).join('')),
};

/** Mesa writes an enum as its number in some places, and as `prefix` and its name in others. */
export function enumeration<const Name extends string>(
  prefix: string,
  names: readonly (Name | null)[],
  byName = false,
): Codec<Name> {
  const refuse = (value: unknown) => expected(`one of ${names.filter(Boolean).join(', ')}`, value);
  return {
    read: (value) =>
      names.find((name, index) => value === index || value === prefix + name?.toUpperCase()) ?? refuse(value),
    write(name) {
      if (!name || !names.includes(name)) refuse(name);
      return byName ? tagged('enum', prefix + name.toUpperCase()) : tagged('uint', names.indexOf(name));
    },
  };
}

export function pointer<T extends object>(what: string, isRight: (object: object) => boolean): Codec<T> {
  const check = (object: unknown, value: unknown): T =>
    typeof object === 'object' && object !== null && isRight(object) ? (object as T) : expected(what, value);
  return {
    read: (value, objects) => check(objects.get(value as string), value),
    write: (object, addressOf) => tagged('ptr', addressOf(check(object, object))),
  };
}

/** A member that is absent counts as null. */
export function nullable<T>(codec: Codec<T>): Codec<T | null> {
  return {
    read: (value, objects) => (value == null ? null : codec.read(value, objects)),
    write: (value, addressOf) => (value == null ? NULL : codec.write(value, addressOf)),
  };
}

/** For what holds rubbish unless another member says otherwise. */
export function lenient<T>(codec: Codec<T>): Codec<T | null> {
  return {
    ...nullable(codec),
    read(value, objects) {
      try {
        return codec.read(value, objects);
      } catch (error) {
        if (error instanceof ValueError) return null;
        throw error;
      }
    },
  };
}

/** Mesa writes null for no elements, and in places a lone struct for one. */
export function list<T>(codec: Codec<T>, length?: number): Codec<readonly T[]> {
  const sized = <Item>(items: Item[]): Item[] =>
    length === undefined || items.length === length ? items : expected(`${length} elements`, items.length);
  return {
    read: (value, objects) =>
      sized(Array.isArray(value) ? value : value == null ? [] : [value]).map((item, i) =>
        within(`${i}`, () => codec.read(item, objects)),
      ),
    write(items, addressOf) {
      const all = sized(Array.from(items ?? expected('a list', items)));
      return tagged(
        'array',
        all
          .map((item, i) =>
            tagged(
              'elem',
              within(`${i}`, () => codec.write(item, addressOf)),
            ),
          )
          .join(''),
      );
    },
  };
}

/** Each of our fields, with Mesa's name for it. */
type Fields = Record<string, readonly [member: string, codec: Codec<never> | { read: unknown }]>;
export type StructOf<F extends Fields> = { readonly [Key in keyof F]: ValueOf<F[Key][1]> };

export function struct<const F extends Fields>(name: string, fields: F): Codec<StructOf<F>> {
  const rows = Object.entries(fields) as [string, [string, Codec<unknown>]][];
  return {
    read(value, objects) {
      if (typeof value !== 'object' || value === null) return expected(`a ${name || 'struct'}`, value);
      const members = value as Record<string, TraceValue>;
      const entries = rows.map(([key, [member, codec]]) => [
        key,
        within(member, () => codec.read(members[member], objects)),
      ]);
      return Object.fromEntries(entries);
    },
    write(value, addressOf) {
      if (typeof value !== 'object' || value === null) return expected('an object', value);
      const members = rows.map(
        ([key, [member, codec]]) =>
          `<member name='${member}'>${within(key, () => codec.write(value[key], addressOf))}</member>`,
      );
      return `<struct name='${name}'>${members.join('')}</struct>`;
    },
  };
}

export function convert<Theirs, Ours>(
  codec: Codec<Theirs>,
  toOurs: (value: Theirs) => Ours,
  toTheirs: (value: Ours) => Theirs,
): Codec<Ours> {
  return {
    read: (value, objects) => toOurs(codec.read(value, objects)),
    write: (value, addressOf) => codec.write(toTheirs(value), addressOf),
  };
}

/** For one of our optional fields. */
export function orElse<T>(codec: Codec<T>, fallback: T): Codec<T | undefined> {
  return convert<T, T | undefined>(
    codec,
    (value) => value,
    (value) => value ?? fallback,
  );
}
