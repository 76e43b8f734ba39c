/** Reads the calls out of a trace's XML. */
import sax from 'sax';
import type { TraceValue } from './codec.js';

/** A trace that cannot be replayed. */
export class TraceError extends Error {
  override readonly name = 'TraceError';
}

export interface TracedCall {
  readonly line: number;
  readonly method: string;
  readonly args: TraceValue[];
  result: TraceValue;
}

interface Element {
  readonly tag: string;
  readonly name: string;
  readonly children: [name: string, value: TraceValue][];
  text: string;
}

const SPECIAL_FLOATS: Record<string, number> = { inf: Infinity, '-inf': -Infinity, nan: NaN, '-nan': NaN, NaN };

function parseBytes(text: string): Uint8Array | undefined {
  if (text.length % 2 !== 0 || /[^0-9a-f]/i.test(text)) return undefined;
  const digit = (at: number) => (text.charCodeAt(at) & 15) + 9 * (text.charCodeAt(at) >> 6);
  const data = new Uint8Array(text.length / 2);
  for (let i = 0; i < data.length; i++) data[i] = 16 * digit(2 * i) + digit(2 * i + 1);
  return data;
}

/** Undefined if the text is not what the tag says. */
function valueIn({ tag, text, children }: Element): TraceValue | undefined {
  switch (tag) {
    case 'bool':
    case 'int':
    case 'uint':
    case 'float':
      if (Object.hasOwn(SPECIAL_FLOATS, text)) return SPECIAL_FLOATS[text];
      return text.trim() === '' || Number.isNaN(Number(text)) ? undefined : Number(text);
    case 'enum':
    case 'ptr':
    case 'string':
      return text;
    case 'bytes':
      return parseBytes(text.trim());
    case 'array':
      return children.map(([, value]) => value);
    case 'struct':
      return Object.fromEntries(children);
    default:
      return children[0]?.[1] ?? null;
  }
}

/** A trace that ends between two calls is whole, since a program that crashed or still runs never closes it. */
export function readCalls(chunks: Iterable<string>, onCall: (call: TracedCall) => void): void {
  const parser = sax.parser(true);
  const open: Element[] = [];
  let call: TracedCall | null = null;
  let hasRoot = false;
  function fail(problem: string): never {
    throw new TraceError(`line ${parser.line + 1}, column ${parser.column}: ${problem}`);
  }
  parser.onerror = ({ message }) => fail(message.split('\n')[0]);
  parser.onopentag = (node) => {
    const { name: tag, attributes } = node as sax.Tag;
    if (!hasRoot && tag !== 'trace') fail(`the root element is <${tag}>, not <trace>`);
    hasRoot = true;
    if (tag === 'call') call = { line: parser.line + 1, method: attributes.method ?? '', args: [], result: null };
    else if (call) open.push({ tag, name: attributes.name, children: [], text: '' });
  };
  parser.ontext = parser.oncdata = (text) => {
    if (open.length > 0) open[open.length - 1].text += text;
  };
  parser.onclosetag = () => {
    const element = open.pop();
    if (!call) return;
    if (!element) {
      onCall(call);
      call = null;
      return;
    }
    const value = valueIn(element);
    if (value === undefined) fail(`<${element.tag}> holds something else`);
    else if (open.length > 0) open[open.length - 1].children.push([element.name, value]);
    else if (element.tag === 'arg') call.args.push(value);
    else if (element.tag === 'ret') call.result = value;
  };
  for (const chunk of chunks) parser.write(chunk);
  if (!hasRoot) throw new TraceError('it holds no <trace> element');
  if (call) fail('the trace is cut off in the middle of a call');
}
