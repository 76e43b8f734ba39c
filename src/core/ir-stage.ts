/** The IR back end as a shader stage. */
import { type Op, type Shader, SYSTEM_VALUE } from '../compiler/ir/index.js';
import { keepOutputs, lowerToWaves, optimize, type WaveProgram } from '../compiler/pipeline.js';
import { emitShader, type ShaderHost, type ShaderResults } from '../compiler/wasm/index.js';
import type { FragmentStage, StageSource } from './stage.js';
import { switches } from './switches.js';

const INPUT_OPS: readonly Op[] = ['input', 'inputAtOffset', 'inputAtCentroid', 'inputAtSample'];
const PER_SAMPLE: readonly number[] = [
  SYSTEM_VALUE.sampleId,
  SYSTEM_VALUE.samplePositionX,
  SYSTEM_VALUE.samplePositionY,
];

function immediatesOf({ blocks }: Shader, ops: readonly Op[]): number[] {
  const found = new Set<number>();
  for (const { instrs } of blocks) for (const { op, imm } of instrs) if (ops.includes(op)) found.add(imm);
  return [...found].sort((a, b) => a - b);
}

function textureUnitsOf(shader: Shader): number[] {
  return [...new Set(immediatesOf(shader, ['texture']).map((index) => shader.textureOps[index].unit))];
}

let stageCount = 0;

class IrStage implements FragmentStage {
  readonly id = `s${++stageCount}`;
  readonly vectors = 2;
  readonly constantBuffers: number;
  readonly textureUnits: readonly number[];
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
  readonly interpolation: Shader['interpolation'];
  readonly discards: boolean;
  readonly readsDepth: boolean;
  readonly runsPerSample: boolean;
  private readonly program: WaveProgram;

  /** `optimized` is left as it is. Outputs that nothing reads are dropped, with the inputs behind them. */
  constructor(optimized: Shader, isRead: (slot: number) => boolean) {
    const shader = keepOutputs(optimized, isRead);
    const immediates = (...ops: readonly Op[]): number[] => immediatesOf(shader, ops);
    this.constantBuffers = (immediates('uniform').at(-1) ?? -1) + 1;
    this.textureUnits = textureUnitsOf(shader);
    this.inputs = immediates(...INPUT_OPS);
    this.outputs = immediates('output');
    this.interpolation = shader.interpolation;
    this.discards = immediates('discard').length > 0;
    this.readsDepth = immediates('system').includes(SYSTEM_VALUE.fragCoordZ);
    this.runsPerSample =
      immediates('system').some((value) => PER_SAMPLE.includes(value)) ||
      this.inputs.some((slot) => shader.interpolation.get(slot)?.location === 'sample');
    this.program = lowerToWaves(shader, { extractScalarWork: switches.scalarExtraction });
  }

  emitPrologue(host: ShaderHost): void {
    if (!this.program.scalar) return;
    for (const [word, [value]] of emitShader(this.program.scalar, host).outputs) {
      value.storeLane(32, 0, host.precomputed(), 4 * word);
    }
  }

  emit(host: ShaderHost): ShaderResults {
    return emitShader(this.program.lanes, host);
  }
}

export class IrShader implements StageSource<FragmentStage> {
  readonly outputs: readonly number[];
  readonly textureUnits: readonly number[];
  readonly broadcastsColor: boolean;
  private readonly stages = new Map<string, IrStage>();

  /** Takes the IR over. */
  constructor(private readonly shader: Shader) {
    optimize(shader);
    this.broadcastsColor = shader.broadcastsColor;
    this.outputs = immediatesOf(shader, ['output']);
    this.textureUnits = textureUnitsOf(shader);
  }

  specialize(readOutputs: readonly number[]): FragmentStage {
    const key = this.outputs.filter((slot) => readOutputs.includes(slot)).join();
    const stage = this.stages.get(key) ?? new IrStage(this.shader, (slot) => readOutputs.includes(slot));
    this.stages.set(key, stage);
    return stage;
  }
}
