// The pipeline's state is the commands that last set it, which is also what a context saves.

import { type Fields, readField, readFields } from '../../shared/fields.js';
import type { KnownCommand } from '../commands/index.js';
import type { Engine } from '../streamer/engine.js';
import { keepCommand } from '../surfaces/sampler-tables.js';

export type Values = Readonly<Record<string, number>>;

const VERTEX_BUFFER_DWORDS = 4;
const MODIFIES_ADDRESS = 1 << 14;

/** Commands that set one of several things are kept by their header plus that thing's index. */
export function keepState(
  { pipelineState, hardware }: Engine,
  { name, header }: KnownCommand,
  dwords: Uint32Array,
): void {
  if (hardware.gen !== 7) {
    keepCommand(pipelineState, header, dwords);
  } else if (name === '3DSTATE_VERTEX_BUFFERS') {
    for (let at = 1; at + VERTEX_BUFFER_DWORDS <= dwords.length; at += VERTEX_BUFFER_DWORDS) {
      const one = Uint32Array.of(header + VERTEX_BUFFER_DWORDS - 1, ...dwords.subarray(at, at + VERTEX_BUFFER_DWORDS));
      const key = header + (one[1] >>> 26);
      if (!(one[1] & MODIFIES_ADDRESS)) one.set(pipelineState.get(key)?.subarray(2, 4) ?? [0, 0], 2);
      one[1] |= MODIFIES_ADDRESS;
      pipelineState.set(key, one);
    }
  } else if (name === 'STATE_BASE_ADDRESS') {
    const old = pipelineState.get(header);
    pipelineState.set(
      header,
      dwords.map((dword, i) => (i === 0 || dword & 1 ? dword : (old?.[i] ?? 0))),
    );
  } else {
    keepCommand(pipelineState, header + (name === '3DSTATE_SO_BUFFER' ? (dwords[1] >>> 29) & 3 : 0), dwords);
  }
}

const layouts = new Map<string, KnownCommand | undefined>();
const decoded = new WeakMap<Uint32Array, Values>();

function find({ hardware, pipelineState }: Engine, name: string, index: number) {
  if (!layouts.has(name))
    layouts.set(
      name,
      hardware.commands.all.find((command) => command.name === name),
    );
  const { header, fields } = layouts.get(name) as KnownCommand;
  return { fields, dwords: pipelineState.get(header + index) ?? new Uint32Array(0) };
}

/** The fields of one of Ivy Bridge's state commands. Those of one that has not been sent are zeros. */
export function stateOf(engine: Engine, name: string, index = 0): Values {
  const { fields, dwords } = find(engine, name, index);
  const values = decoded.get(dwords) ?? readFields(dwords, fields);
  decoded.set(dwords, values);
  return values;
}

/** Each repetition of the fields that repeat: `count` of them, or as many as the command holds. */
export function entriesOf(engine: Engine, name: string, count?: number): Values[] {
  const { fields, dwords } = find(engine, name, 0);
  const repeating = Object.entries(fields).flatMap(([key, field]) =>
    field?.repeat ? { key, field, ...field.repeat } : [],
  );
  const [{ field, stride }] = repeating;
  return Array.from({ length: count ?? Math.floor((32 * (dwords.length - (field.start >> 5))) / stride) }, (_, i) =>
    Object.fromEntries(
      repeating.map(({ key, field, stride }) => [key, readField(dwords, field, field.start + i * stride)]),
    ),
  );
}

export function basesOf(
  engine: Engine,
): Record<'general' | 'surface' | 'dynamic' | 'indirect' | 'instruction', number> {
  const state = stateOf(engine, 'STATE_BASE_ADDRESS');
  return {
    general: state.generalStateBaseAddress,
    surface: state.surfaceStateBaseAddress,
    dynamic: state.dynamicStateBaseAddress,
    indirect: state.indirectObjectBaseAddress,
    instruction: state.instructionBaseAddress,
  };
}

/** Memory as the work so far leaves it. */
export function readMemory(engine: Engine, address: number, bytes: number): Uint8Array {
  engine.hardware.surfaces.beforeReading(address, bytes);
  return engine.processSpace().read(address, bytes);
}

/** A structure of `size` dwords, at an offset from the dynamic state's base. */
export function dynamicState<Name extends string>(engine: Engine, offset: number, size: number, fields: Fields<Name>) {
  const bytes = engine.processSpace().read(basesOf(engine).dynamic + offset, 4 * size);
  return readFields(new Uint32Array(bytes.buffer), fields);
}

export function addToCounter({ hardware: { registers } }: Engine, name: string, amount: number): void {
  registers.set64(name, registers.get64(name) + BigInt(amount));
}
