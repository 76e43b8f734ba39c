// How events reach the interrupt line. Each era has its own hierarchy of registers.

import type { EngineName } from './chips.js';
import type { RegisterFile } from './registers/file.js';
import { ENGINE_PREFIXES } from './registers/table.js';

/** An engine's interrupt bits, from Sandy Bridge on. */
const EVENT_BITS = { user: 0, error: 3, notify: 4, watchdog: 6, pageFault: 7, reportsHalfFull: 9 } as const;
export type EngineEvent = keyof typeof EVENT_BITS;
export type DisplayEvent = 'verticalBlank' | 'flipDone';

export interface Interrupts {
  /** Whether the line is asserted. */
  isPending(): boolean;
  /** Returns the event's bit in the engine's own registers, or 0 if it is masked there. */
  raise(engine: EngineName, event: EngineEvent): number;
  raiseDisplay?(pipe: number, event: DisplayEvent): void;
}

const MASTER = 0x80000000;

function latch(registers: RegisterFile, group: string, bits: number): void {
  registers.setBits(`${group}IIR`, bits & ~registers.get(`${group}IMR`));
}

const enabled = (registers: RegisterFile, group: string): number =>
  registers.get(`${group}IIR`) & registers.get(`${group}IER`);

function unmasked(registers: RegisterFile, engine: EngineName, bit: number): number {
  return bit & ~registers.get(`${ENGINE_PREFIXES[engine]}_IMR`);
}

function singleGroup(registers: RegisterFile): Interrupts {
  const bits: Partial<Record<EngineEvent, number>> = { user: 1 << 1, error: 1 << 15, notify: 1 << 18 };
  return {
    isPending: () => enabled(registers, '') !== 0,
    raise(engine, event) {
      const bit = engine === 'video' && event === 'user' ? 1 << 25 : (bits[event] ?? 0);
      latch(registers, '', bit);
      return bit & ~registers.get('IMR');
    },
    raiseDisplay: (pipe, event) => latch(registers, '', event === 'flipDone' ? 1 << (11 - pipe) : 1 << (7 - 2 * pipe)),
  };
}

function displayAndEngines(registers: RegisterFile, gen: number): Interrupts {
  const shifts = { render: 0, video: 12, blitter: 22 };
  return {
    isPending: () =>
      (registers.get('DE_IER') & MASTER) !== 0 && (enabled(registers, 'DE_') | enabled(registers, 'GT_')) !== 0,
    raise(engine, event) {
      const bit = unmasked(registers, engine, 1 << (EVENT_BITS[event] + shifts[engine]));
      latch(registers, 'GT_', bit);
      return bit;
    },
    raiseDisplay(pipe, event) {
      const [blank, flip] = gen >= 7 ? [5 * pipe, 3 + 5 * pipe] : [7 + 8 * pipe, 26 + pipe];
      latch(registers, 'DE_', 1 << (event === 'flipDone' ? flip : blank));
    },
  };
}

function masterAndGroups(registers: RegisterFile): Interrupts {
  const places = { render: ['GT0_', 0], blitter: ['GT0_', 16], video: ['GT1_', 0] } as const;
  const sources = () =>
    Object.values(places).reduce(
      (sum, [group, shift], i) => sum | ((enabled(registers, group) >>> shift) & 0xffff ? 1 << i : 0),
      0,
    );
  registers.compute('MASTER_IRQ', () => registers.get('MASTER_IRQ') | sources());
  return {
    isPending: () => registers.get('MASTER_IRQ') !== 0 && sources() !== 0,
    raise(engine, event) {
      const [group, shift] = places[engine];
      const bit = unmasked(registers, engine, 1 << (EVENT_BITS[event] + shift));
      latch(registers, group, bit);
      return bit;
    },
  };
}

/** Tiger Lake: a bank has a bit for each engine, and selecting one moves its events to the identity register. */
function banksAndIdentities(registers: RegisterFile): Interrupts {
  const places = {
    render: { bank: 0, bit: 0, engineClass: 0, enable: 'RENDER_COPY_INTR_ENABLE', shift: 16, events: 0 },
    blitter: { bank: 0, bit: 15, engineClass: 3, enable: 'RENDER_COPY_INTR_ENABLE', shift: 0, events: 0 },
    video: { bank: 1, bit: 0, engineClass: 1, enable: 'VCS_VECS_INTR_ENABLE', shift: 16, events: 0 },
  };
  const sources = () => (registers.get('GT_INTR_DW0') ? 1 : 0) | (registers.get('GT_INTR_DW1') ? 2 : 0);
  registers.compute('MASTER_IRQ', () => registers.get('MASTER_IRQ') | sources());
  for (const bank of [0, 1]) {
    const inBank = Object.values(places).filter((place) => place.bank === bank);
    registers.watch(`IIR_SELECTOR${bank}`, (selected) => {
      const place = inBank.find(({ bit }) => selected === 1 << bit);
      registers.set(`INTR_IDENTITY${bank}`, MASTER | (place ? (place.engineClass << 16) | place.events : 0));
      if (place) place.events = 0;
    });
    registers.watch(`INTR_IDENTITY${bank}`, () => registers.set(`INTR_IDENTITY${bank}`, 0));
    registers.watch(`GT_INTR_DW${bank}`, () => {
      for (const { bit, events } of inBank) if (events) registers.setBits(`GT_INTR_DW${bank}`, 1 << bit);
    });
  }
  return {
    isPending: () => registers.get('MASTER_IRQ') !== 0 && sources() !== 0,
    raise(engine, event) {
      const place = places[engine];
      const masks = registers.get(`${ENGINE_PREFIXES[engine]}_INTR_MASK`) >>> 16;
      const bit = (1 << EVENT_BITS[event]) & (registers.get(place.enable) >>> place.shift) & ~masks;
      place.events |= bit;
      if (bit) registers.setBits(`GT_INTR_DW${place.bank}`, 1 << place.bit);
      return bit;
    },
  };
}

export function createInterrupts(registers: RegisterFile, gen: number): Interrupts {
  if (gen < 5) return singleGroup(registers);
  if (gen < 8) return displayAndEngines(registers, gen);
  return gen < 11 ? masterAndGroups(registers) : banksAndIdentities(registers);
}
