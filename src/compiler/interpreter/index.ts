/** The reference interpreter: it runs the IR for one lane, as plainly as possible, and is the tests' oracle. */
import {
  type Access,
  ATOMICS,
  type AtomicKind,
  aluInfo,
  type Block,
  DOUBLE_OP_NAMES,
  DOUBLE_OPS,
  type Instr,
  mapOperands,
  type Shader,
  type TextureOp,
  type TextureOperands,
} from '../ir/index.js';

/** What a lane can see. Every value is the bits of a word. Running an instruction whose source is absent is an error. */
export interface Environment {
  input?(slot: number): number;
  /** Takes a SYSTEM_VALUE. */
  system?(value: number): number;
  /** A read past the end of a buffer gives its last word. */
  readonly constantBuffers?: readonly Int32Array[];
  readonly precomputed?: ArrayLike<number>;
  /** Gives four words. */
  texture?(op: TextureOp, operands: TextureOperands<number>): readonly number[];
  /** A lane cannot see its neighbours, so the caller says what the derivative of a value is. */
  derivative?(op: 'ddx' | 'ddy', value: Instr): number;
  /** The words of a buffer, which stores and atomics change. */
  memory?(access: Access): Int32Array;
  /** Takes a geometry shader's vertex by slot, or null for the end of a primitive. */
  emit?(stream: number, vertex: ReadonlyMap<number, number> | null): void;
  /** A lane that enters more blocks than this is taken to hang. */
  readonly maxBlocks?: number;
}

export interface LaneResult {
  /** Bits, by slot. */
  readonly outputs: ReadonlyMap<number, number>;
  readonly discarded: boolean;
}

const DEFAULT_MAX_BLOCKS = 1_000_000;

/** Takes a shader before or after SSA construction. */
export function interpret(shader: Shader, environment: Environment = {}): LaneResult {
  const lane = new Lane(shader, environment);
  lane.run();
  return { outputs: lane.outputs, discarded: lane.discarded };
}

const inBounds = (index: number, length: number): number => Math.min(index >>> 0, length - 1);

class Lane {
  readonly outputs = new Map<number, number>();
  discarded = false;
  private readonly values = new Map<Instr, number>();
  private readonly results = new Map<Instr, readonly number[]>();
  private readonly variables: Int32Array;
  private readonly arrays: Int32Array[];

  constructor(
    private readonly shader: Shader,
    private readonly environment: Environment,
  ) {
    this.variables = new Int32Array(shader.variableCount);
    this.arrays = shader.arrayLengths.map((length) => new Int32Array(length));
  }

  run(): void {
    const { maxBlocks = DEFAULT_MAX_BLOCKS } = this.environment;
    let block = this.shader.blocks[0];
    for (let entered = 1; entered <= maxBlocks; entered++) {
      for (const instr of block.instrs) if (instr.op !== 'phi') this.values.set(instr, this.execute(instr) | 0);
      if (block.successors.length === 0) return;
      const next = block.successors[block.condition && this.read(block.condition) === 0 ? 1 : 0];
      this.crossEdge(block, next);
      block = next;
    }
    throw new Error(`the shader did not end within ${maxBlocks} blocks`);
  }

  /** Phis take their values all at once, as one may read another. */
  private crossEdge(from: Block, to: Block): void {
    const edge = to.predecessors.indexOf(from);
    const phis = to.instrs.filter((instr) => instr.op === 'phi');
    const incoming = phis.map((phi) => this.read(phi.args[edge]));
    for (const [index, phi] of phis.entries()) this.values.set(phi, incoming[index]);
  }

  private read(instr: Instr): number {
    if (instr.op === 'const') return instr.imm;
    if (instr.op === 'undef') return 0;
    const value = this.values.get(instr);
    if (value === undefined) throw new Error(`%${instr.id} (${instr.op}) is read before it has run`);
    return value;
  }

  private access(instr: Instr, [offset, value, comparand]: readonly number[]): number {
    const access = this.shader.accesses[instr.imm];
    const words = supplied(instr, this.environment.memory?.(access));
    const index = offset >>> 2;
    const old = words[index] ?? 0;
    if (instr.op === 'store') words[index] = value;
    if (instr.op === 'atomic') words[index] = ATOMICS[access.atomic as AtomicKind](old, value, comparand);
    return old;
  }

  private execute(instr: Instr): number {
    const { op, imm } = instr;
    const { environment } = this;
    const args = instr.args.map((arg) => this.read(arg));
    const alu = aluInfo(op);
    if (alu) return alu.evaluate(args[0], args[1], args[2]);

    switch (op) {
      case 'getVariable':
        return this.variables[imm];
      case 'setVariable':
        this.variables[imm] = args[0];
        return 0;
      case 'loadArray':
        return this.arrays[imm][inBounds(args[0], this.arrays[imm].length)];
      case 'storeArray':
        this.arrays[imm][inBounds(args[0], this.arrays[imm].length)] = args[1];
        return 0;
      case 'input':
        return supplied(instr, environment.input?.(imm));
      case 'system':
        return supplied(instr, environment.system?.(imm));
      case 'uniform': {
        const buffer = supplied(instr, environment.constantBuffers?.[imm]);
        return buffer[inBounds(args[0] >>> 2, buffer.length)];
      }
      case 'precomputed':
        return supplied(instr, environment.precomputed?.[imm]);
      case 'output':
        this.outputs.set(imm, args[0]);
        return 0;
      case 'discard':
        this.discarded ||= args[0] !== 0;
        return 0;
      case 'ddx':
      case 'ddy':
        return supplied(instr, environment.derivative?.(op, instr.args[0]));
      case 'texture': {
        const lookup = this.shader.textureOps[imm];
        const operands = mapOperands(lookup.operands, (index) => args[index]);
        this.results.set(instr, supplied(instr, environment.texture?.(lookup, operands)));
        return 0;
      }
      case 'double':
        this.results.set(instr, DOUBLE_OPS[DOUBLE_OP_NAMES[imm]](args));
        return 0;
      case 'load':
      case 'store':
      case 'atomic':
        return this.access(instr, args);
      case 'emitVertex':
      case 'endPrimitive': {
        const vertex = new Map(this.shader.emittedSlots.map((slot, i) => [slot, args[i]]));
        supplied(instr, environment.emit)(imm, op === 'emitVertex' ? vertex : null);
        return 0;
      }
      case 'extract':
        return supplied(instr, this.results.get(instr.args[0])?.[imm]);
      case 'any':
        return args[0];
      default:
        throw new Error(`the interpreter cannot run ${op}`);
    }
  }
}

function supplied<T>(instr: Instr, value: T | undefined): T {
  if (value === undefined) throw new Error(`the environment has nothing for ${instr.op} ${instr.imm}`);
  return value;
}
