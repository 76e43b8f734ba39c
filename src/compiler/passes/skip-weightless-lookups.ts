/**
 * Shaders blend textures by weights that are zero over most of the picture: `mix(grass, texture(snow, uv), w)`.
 * This guards such a lookup with a test of its weight. An infinite texel times zero may then give 0, not NaN.
 */
import { orderBlocks } from '../analysis/order.js';
import { append, type Block, type Instr, instructionsOf, link, opInfo, type Shader } from '../ir/index.js';
import { definePass } from './pass.js';

const MAX_FACTOR_DEPTH = 4;

/** Whether a value comes from a clamp, a choice or a mask texture, and so is often exactly 0 or 1. */
function saturates({ op, args }: Instr, depth = 0): boolean {
  if (op === 'fmin' || op === 'fmax' || op === 'and' || op === 'select' || op === 'extract') return true;
  const passesOn = op === 'fmul' || (op === 'fsub' && args[0].op === 'const');
  return passesOn && depth < MAX_FACTOR_DEPTH && args.some((arg) => saturates(arg, depth + 1));
}

/** For each value, the weight that all its uses multiply it by sooner or later, or null if they do not agree. */
function findWeights(shader: Shader): Map<Instr, Instr | null> {
  const weights = new Map<Instr, Instr | null>();
  for (const { instrs, condition } of shader.blocks) {
    if (condition) weights.set(condition, null);
    for (const { op, args } of instrs) if (op === 'phi') for (const arg of args) weights.set(arg, null);
  }
  for (const user of [...instructionsOf(shader)].reverse()) {
    const inherited = opInfo(user.op).kind === 'pure' ? (weights.get(user) ?? null) : null;
    user.args.forEach((arg, i) => {
      const factor = user.op === 'fmul' ? user.args[1 - i] : null;
      const weight =
        arg.block !== user.block ? null : factor && factor !== arg && saturates(factor) ? factor : inherited;
      weights.set(arg, !weights.has(arg) || weights.get(arg) === weight ? weight : null);
    });
  }
  return weights;
}

/** The multiplications by `weight` that the lookup's results lead to. */
function productsOf(lookup: Instr, weight: Instr): Instr[] {
  const reached = new Set([lookup]);
  const products: Instr[] = [];
  for (const instr of (lookup.block as Block).instrs) {
    if (!instr.args.some((arg) => reached.has(arg))) continue;
    if (instr.op === 'fmul' && instr.args.includes(weight)) products.push(instr);
    else reached.add(instr);
  }
  return products;
}

/** Moves the products, and whatever must follow them, to a new block. Null if their operands must follow too. */
function splitBefore(shader: Shader, head: Block, products: readonly Instr[]): Block | null {
  const later = new Set(products);
  for (const instr of head.instrs.slice(head.instrs.indexOf(products[0]))) {
    if (opInfo(instr.op).kind !== 'pure' || instr.args.some((arg) => later.has(arg))) later.add(instr);
  }
  if (products.some(({ args }) => args.some((arg) => later.has(arg)))) return null;
  const tail = shader.addBlock();
  tail.instrs = head.instrs.filter((instr) => later.has(instr));
  head.instrs = head.instrs.filter((instr) => !later.has(instr));
  for (const instr of tail.instrs) instr.block = tail;
  for (const { predecessors } of head.successors) predecessors[predecessors.indexOf(head)] = tail;
  [tail.successors, tail.condition, head.successors] = [head.successors, head.condition, []];
  return tail;
}

/** The branch is left empty: `moveCode` sinks the lookup into it. */
function guard(shader: Shader, lookup: Instr, weight: Instr): boolean {
  const head = lookup.block as Block;
  const products = productsOf(lookup, weight);
  const tail = products.length > 0 && splitBefore(shader, head, products);
  if (!tail) return false;
  const zero = shader.constant(0);
  const wanted = shader.addBlock();
  head.condition = append(shader, head, 'any', [append(shader, head, 'fne', [weight, zero])]);
  link(head, wanted);
  link(wanted, tail);
  link(head, tail);
  for (const { args } of products) {
    const side = args[0] === weight ? 1 : 0;
    args[side] = shader.createInstr('phi', [args[side], zero], 0, tail);
    tail.instrs.unshift(args[side]);
  }
  return true;
}

export const skipWeightlessLookups = definePass('skip-weightless-lookups', (shader) => {
  if (shader.stage !== 'fragment' || shader.textureOps.length === 0) return false;
  const weights = findWeights(shader);
  const lookups = [...instructionsOf(shader)].filter((instr) => instr.op === 'texture' && weights.get(instr));
  if (lookups.filter((lookup) => guard(shader, lookup, weights.get(lookup) as Instr)).length === 0) return false;
  orderBlocks(shader);
  return true;
});
