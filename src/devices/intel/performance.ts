// The observation architecture of Cherry View and Broxton: reports of counters, on demand or periodic.

import { REPORT_PERF_COUNT } from './commands/memory-interface.js';
import { PageFault } from './memory/address-space.js';
import type { Engine } from './streamer/engine.js';
import { type Handler, handler } from './streamer/handler.js';
import { NotImplemented } from './streamer/problems.js';

/** The dwords of a report, by counter select. Only select 5 begins with A0; the others begin with A7. */
const REPORT_DWORDS: Partial<Record<number, number>> = { 0: 16, 2: 32, 5: 64, 7: 16 };
const [FIRST_COUNTER, HIGH_BYTES] = [4, 40];
const [TIMER_REASON, BUFFER_OVERFLOW] = [1 << 19, 1 << 1];

const selectOf = ({ hardware }: Engine): number => (hardware.registers.get('OA_CONTROL') >>> 2) & 7;
const isEnabled = ({ hardware }: Engine): boolean => (hardware.registers.get('OA_CONTROL') & 1) === 1;

/** A0 is the render engine's busy ticks. The other counters belong to pipelines that have done no work. */
function buildReport(render: Engine, id: number, ticks: number): Uint32Array | null {
  const length = REPORT_DWORDS[selectOf(render)];
  if (!length) return null;
  const report = new Uint32Array(length);
  report.set([id, ticks, render.get('CCID') >>> 12, ticks]);
  if (length === 64) {
    report[FIRST_COUNTER] = render.busyTicks;
    report[HIGH_BYTES] = Math.floor(render.busyTicks / 2 ** 32) & 0xff;
  }
  return report;
}

function append(render: Engine, report: Uint32Array): boolean {
  const { registers, gtt } = render.hardware;
  const buffer = registers.get('OA_BUFFER');
  const [start, size] = [(buffer & ~63) >>> 0, (128 << 10) << ((buffer >>> 3) & 7)];
  const [head, tail] = ['OA_HEADPTR', 'OA_TAILPTR'].map((name) => (registers.get(name) - start) & (size - 1));
  const used = (tail - head) & (size - 1);
  if (used + report.byteLength >= size) {
    registers.setBits('OA_STATUS', BUFFER_OVERFLOW);
    return false;
  }
  for (const [i, dword] of report.entries()) gtt.write32(start + ((tail + 4 * i) % size), dword);
  registers.set('OA_TAILPTR', start + ((tail + report.byteLength) % size));
  if (used < size / 2 && used + report.byteLength >= size / 2) render.interrupt('reportsHalfFull');
  return true;
}

/** Writes the periodic reports that fell due since the clock read `since`. */
export function reportPeriodically(render: Engine, since: number): void {
  const { registers, ticks } = render.hardware;
  const timer = registers.has('OA_CTXCONTROL') ? registers.get('OA_CTXCONTROL') : 0;
  if (!(timer & 2) || !isEnabled(render)) return;
  const period = 2 ** (((timer >>> 2) & 63) + 1);
  try {
    for (let due = (Math.floor(since / period) + 1) * period; due <= ticks; due += period) {
      const report = buildReport(render, TIMER_REASON, due);
      if (!report || !append(render, report)) return;
    }
  } catch (error) {
    if (!(error instanceof PageFault)) throw error;
    render.interrupt('pageFault');
  }
}

export const REPORT_HANDLERS: readonly Handler[] = [
  handler(REPORT_PERF_COUNT, (engine, { globalGtt, address, reportId }) => {
    const { registers, chip, ticks } = engine.hardware;
    if (!registers.has('OA_CONTROL')) throw new NotImplemented(`the report format of ${chip.title}`);
    if (!isEnabled(engine)) return;
    const report = buildReport(engine, reportId, ticks);
    if (!report) throw new NotImplemented(`counter select ${selectOf(engine)}`);
    engine.space(globalGtt).writeDwords(address, report);
  }),
];
