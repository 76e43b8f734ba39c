import { mapOperands } from '../../compiler/ir/index.js';
import { emitConstantComponent } from '../../formats/index.js';
import { callSubroutine, type F32x4, f32x4, type I32, type V128 } from '../../wasm/index.js';
import type { SurfaceAddressing } from './addressing.js';
import { descriptorAt } from './descriptor.js';
import { emitFetch, emitSize } from './fetch.js';
import { emitFiltered, emitGather, emitLodQuery } from './filtered.js';
import { filtersLinearly, needsLod, type SampleRequest, type SamplerKey, skipsTexels } from './key.js';
import { PLAIN_TARGETS, plainOperands, sizeOfTarget } from './targets.js';

function emitInline(key: SamplerKey, address: I32, request: SampleRequest, addressing?: SurfaceAddressing): F32x4[] {
  const descriptor = descriptorAt(address);
  const { kind, component = 0 } = request.op;
  const swizzled = (values: readonly F32x4[]) =>
    [...key.swizzle].map(
      (letter) => values['xyzw'.indexOf(letter)] ?? emitConstantComponent(key.format, letter === '1' ? 1 : 0),
    );
  if (kind === 'size') return emitSize(key, descriptor, request);
  if (kind === 'queryLod') return emitLodQuery(key, descriptor, request);
  if (kind === 'gather')
    return emitGather(key, descriptor, request, addressing).map((texel) => swizzled(texel)[component]);
  return swizzled((kind === 'fetch' ? emitFetch : emitFiltered)(key, descriptor, request, addressing));
}

/** Lookups of one kind share a function, which computes only the channels that are used. */
function emitCall(key: SamplerKey, address: I32, request: SampleRequest, addressing?: SurfaceAddressing): F32x4[] {
  const { op, channels } = request;
  const args: V128[] = [];
  const places = mapOperands(request.operands, (operand) => args.push(operand) - 1);
  const used = [0, 1, 2, 3].filter((component) => (channels >> component) & 1);
  const name = [
    'sample',
    ...Object.values(key),
    op.kind,
    op.offset,
    op.component,
    op.uniformLod,
    args.length,
    request.operands.offset?.length,
    channels,
    addressing?.name,
  ].join(' ');
  const results = callSubroutine(name, [address, ...args], ([descriptor, ...params]) => {
    const operands = mapOperands(places, (place) => params[place]);
    const values = emitInline(key, descriptor, { op, operands, channels }, addressing);
    return used.map((component) => values[component]);
  });
  return [0, 1, 2, 3].map((component) => results[used.indexOf(component)] ?? f32x4(0));
}

/** A call costs about a twentieth of a lookup, and a copy costs compile time. */
function isWorthSharing(key: SamplerKey, { op: { kind, lookupCount = 1 } }: SampleRequest): boolean {
  if (kind === 'size' || kind === 'fetch') return false;
  if (needsLod(key) || skipsTexels(key)) return lookupCount > 3;
  return filtersLinearly(key) && lookupCount > 8;
}

/**
 * Emits a texture instruction for four lanes, and returns its four components; integers come as their bits.
 * No operand, however wild, reads outside the texture. Without a key the result is (0, 0, 0, 1), or a size of 0.
 */
export function emitSample(
  key: SamplerKey | null,
  descriptor: I32,
  request: SampleRequest,
  addressing?: SurfaceAddressing,
): F32x4[] {
  const { kind, target } = request.op;
  const isFetchOnly = target === 'buffer' || target.startsWith('2d_ms');
  if (isFetchOnly && kind !== 'size' && kind !== 'fetch') throw new Error(`a ${target} texture has no ${kind} lookup`);
  if (key?.target !== target) return [0, 0, 0, kind === 'size' ? 0 : 1].map((value) => f32x4(value));
  const plainKey = { ...key, target: PLAIN_TARGETS[target] ?? target };
  const emit = isWorthSharing(plainKey, request) ? emitCall : emitInline;
  const results = emit(plainKey, descriptor, { ...request, operands: plainOperands(request) }, addressing);
  return kind === 'size' ? sizeOfTarget(target, results) : results;
}
