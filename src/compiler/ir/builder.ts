/** How front ends write IR: with mutable variables and structured control flow. */
import { DOUBLE_OP_NAMES, type DoubleOp } from './doubles.js';
import type { Access } from './memory.js';
import { ALU_OPS, type AluOp, floatBits, type Op, TRUE } from './ops.js';
import { type Block, type Instr, link, Shader, type ShaderKind } from './shader.js';
import { type Interpolation, SYSTEM_VALUE, type SystemValue } from './slots.js';
import { mapOperands, type TextureOp, type TextureOperands } from './texture.js';

/** A mutable word. */
export interface Variable {
  readonly id: number;
  /** What it is known to hold in `knownIn`, which lets constants fold while a front end is still running. */
  known: Instr | null;
  knownIn: Block | null;
}

export class Builder {
  readonly shader: Shader;
  /** Null after a jump: what is built then can never run, and is dropped. */
  private current: Block | null;

  /** Starts a shader, or goes on at the end of a block of one. */
  constructor(target: ShaderKind | Shader, block?: Block) {
    this.shader = typeof target === 'string' ? new Shader(target) : target;
    this.current = block ?? this.shader.addBlock();
  }

  get reachable(): boolean {
    return this.current !== null;
  }

  float(value: number): Instr {
    return this.shader.constant(floatBits(value));
  }
  /** A signed or unsigned integer. */
  int(value: number): Instr {
    return this.shader.constant(value);
  }
  bool(value: boolean): Instr {
    return this.shader.constant(value ? TRUE : 0);
  }

  /** Folds constants: the result's `op` is then 'const', and its `imm` the bits. */
  alu(op: AluOp, ...args: Instr[]): Instr {
    const { arity, evaluate } = ALU_OPS[op];
    if (args.length !== arity) throw new Error(`${op} takes ${arity} operands, not ${args.length}`);
    if (args.every((arg) => arg.op === 'const')) {
      return this.shader.constant(evaluate(args[0].imm, args[1]?.imm, args[2]?.imm));
    }
    if (op === 'select' && args[0].op === 'const') return args[0].imm ? args[1] : args[2];
    return this.emit(op, args);
  }

  /** Without `initial`, it holds zero when the shader starts. */
  variable(initial?: Instr): Variable {
    const variable = { id: this.shader.variableCount++, known: null, knownIn: null };
    if (initial) this.set(variable, initial);
    return variable;
  }
  get(variable: Variable): Instr {
    if (!variable.known || variable.knownIn !== this.current) {
      variable.known = this.emit('getVariable', [], variable.id);
      variable.knownIn = this.current;
    }
    return variable.known;
  }
  set(variable: Variable, value: Instr): void {
    this.emit('setVariable', [value], variable.id);
    variable.known = value;
    variable.knownIn = this.current;
  }

  /** Words that can be indexed at run time. They become variables if every index turns out constant. */
  array(length: number): number {
    return this.shader.arrayLengths.push(length) - 1;
  }
  loadArray(array: number, index: Instr): Instr {
    return this.emit('loadArray', [index], array);
  }
  storeArray(array: number, index: Instr, value: Instr): void {
    this.emit('storeArray', [index, value], array);
  }

  /** Fragment shaders give the interpolation. */
  input(slot: number, interpolation?: Interpolation): Instr {
    if (interpolation) this.shader.interpolation.set(slot, interpolation);
    return this.emit('input', [], slot);
  }
  system(name: SystemValue): Instr {
    return this.emit('system', [], SYSTEM_VALUE[name]);
  }
  /** `bufferBytes` is the declared size of the whole buffer. */
  uniform(buffer: number, byteOffset: Instr, bufferBytes: number): Instr {
    const sizes = this.shader.constantBufferBytes;
    while (sizes.length <= buffer) sizes.push(0);
    sizes[buffer] = Math.max(sizes[buffer], bufferBytes);
    return this.emit('uniform', [byteOffset], buffer);
  }
  /** Call this last, once for each slot, when all control flow has joined. */
  output(slot: number, value: Instr): void {
    this.emit('output', [value], slot);
  }
  /** The lane runs on afterwards, so inside a loop follow this with a jump to the end of the shader. */
  discard(): void {
    this.emit('discard', [this.bool(true)]);
  }
  derivative(op: 'ddx' | 'ddy', value: Instr): Instr {
    return this.emit(op, [value]);
  }

  /** Gives four results. A shadow lookup's is the first; `size` gives integers. */
  texture(op: Omit<TextureOp, 'operands'>, values: TextureOperands<Instr>): Instr[] {
    const args: Instr[] = [];
    const operands = mapOperands(values, (value) => args.push(value) - 1);
    const lookup = this.emit('texture', args, this.shader.textureOps.push({ ...op, operands }) - 1);
    return this.results(lookup, 4);
  }

  /** Gives two words, of which a comparison or a conversion to 32 bits has only the first. */
  double(op: DoubleOp, ...words: Instr[]): Instr[] {
    return this.results(this.emit('double', words, DOUBLE_OP_NAMES.indexOf(op)), 2);
  }

  /** The immediate of a memory instruction. */
  access(access: Access): number {
    const { accesses } = this.shader;
    const known = accesses.findIndex(
      ({ space, unit, atomic }) => space === access.space && unit === access.unit && atomic === access.atomic,
    );
    return known >= 0 ? known : accesses.push(access) - 1;
  }

  results(instr: Instr, count: number): Instr[] {
    return Array.from({ length: count }, (_, index) => this.emit('extract', [instr], index));
  }

  /** A place to jump to: forwards before it is placed, or backwards after, which makes a loop. */
  label(): Block {
    return this.shader.addBlock();
  }
  /** Continues at `label`, falling into it. */
  place(label: Block): void {
    this.jump(label);
    this.current = label.predecessors.length > 0 ? label : null;
  }
  jump(target: Block): void {
    if (this.current) link(this.current, target);
    this.current = null;
  }
  branch(condition: Instr, ifTrue: Block, ifFalse: Block): void {
    if (this.current && condition.op !== 'const' && ifTrue !== ifFalse) {
      this.current.condition = condition;
      link(this.current, ifTrue);
      this.jump(ifFalse);
    } else this.jump(condition.imm ? ifTrue : ifFalse);
  }
  jumpIf(condition: Instr, target: Block): void {
    if (condition.op === 'const' && !condition.imm) return;
    const next = this.label();
    this.branch(condition, target, next);
    this.place(next);
  }

  /** With a constant condition, only the side that is taken is built. */
  if(condition: Instr, then: () => void, otherwise?: () => void): void {
    if (condition.op === 'const') {
      (condition.imm ? then : otherwise)?.();
      return;
    }
    const [thenLabel, elseLabel, end] = [this.label(), this.label(), this.label()];
    this.branch(condition, thenLabel, elseLabel);
    this.place(thenLabel);
    then();
    this.jump(end);
    this.place(elseLabel);
    otherwise?.();
    this.place(end);
  }

  /** Repeats `body`, then `step`, until one jumps to `exit`. A jump to `next` skips to the step. */
  loop(body: (exit: Block, next: Block) => void, step?: (exit: Block) => void): void {
    const [header, next, exit] = [this.label(), this.label(), this.label()];
    this.place(header);
    // A loop with no way out still needs an edge to the exit; the watchdog ends it.
    const guard = this.current;
    const inside = this.label();
    this.place(inside);
    body(exit, next);
    this.place(next);
    step?.(exit);
    const repeats = this.reachable;
    this.jump(header);
    if (guard && repeats && exit.predecessors.length === 0) {
      guard.condition = this.bool(true);
      link(guard, exit);
    }
    this.place(exit);
  }

  finish(): Shader {
    const { shader, current } = this;
    if (!current) throw new Error('the end of the shader cannot be reached');
    shader.blocks = shader.blocks.filter((block, index) => index === 0 || block.predecessors.length > 0);
    shader.blocks.forEach((block, index) => {
      block.index = index;
    });
    return shader;
  }

  /** For operations without a method of their own. */
  emit(op: Op, args: Instr[], imm = 0): Instr {
    if (!this.current) return this.shader.undef;
    const instr = this.shader.createInstr(op, args, imm, this.current);
    this.current.instrs.push(instr);
    return instr;
  }
}

/** A place to jump to. It costs a block only if something does. */
export class Target {
  private label: Block | null = null;

  constructor(private readonly b: Builder) {}

  get used(): boolean {
    return this.label !== null;
  }
  get block(): Block {
    this.label ??= this.b.label();
    return this.label;
  }
  place(): void {
    if (this.label) this.b.place(this.label);
  }
}
