import type { Shader } from '../../ir/index.js';
import type { TranslationUnit } from '../ast.js';
import { failLink } from '../diagnostics.js';
import { lowerFragmentShader, lowerVertexShader } from '../lower/stages.js';
import { DEFAULT_LIMITS, type LinkOptions } from '../options.js';
import type { ProgramReflection } from '../reflection.js';
import { linkAttributes } from './attributes.js';
import { DefaultBlock } from './default-block.js';
import { linkFeedback } from './feedback.js';
import { listFragmentOutputs } from './outputs.js';
import { UniformBlocks } from './uniform-blocks.js';
import { checkVaryings, distanceCount, VaryingSlots } from './varyings.js';

export interface Program extends ProgramReflection {
  vertex: Shader;
  fragment: Shader;
}

export function* linkUnits(
  vertex: TranslationUnit,
  fragment: TranslationUnit,
  options: LinkOptions,
): Generator<void, Program, void> {
  if (vertex.version !== fragment.version) failLink('the shaders are written in different versions of GLSL ES');
  const limits = { ...DEFAULT_LIMITS, ...options.limits };
  const attributes = linkAttributes(vertex, options.attributeBindings ?? new Map(), limits.maxVertexAttribs);
  const varyings = new VaryingSlots(vertex);
  const captures = linkFeedback(vertex, options, varyings, limits);
  const captured = captures.map(({ variable }) => variable);
  checkVaryings(vertex, fragment, captured, limits);
  const defaultBlock = new DefaultBlock(vertex, fragment, limits);
  const uniforms = [...defaultBlock.uniforms];
  const blocks = new UniformBlocks(vertex, fragment, limits, uniforms);
  const outputs = listFragmentOutputs(fragment);

  const attributeLocations = new Map(attributes.map(({ name, location }) => [name, location]));
  const capturedSlots = new Set(captures.flatMap(({ slots }) => slots));
  const layout = { defaultBlock, blocks, attributeLocations, varyings, capturedSlots, outputs };
  yield;
  const fragmentIr = lowerFragmentShader(fragment, layout);
  yield;
  const vertexIr = lowerVertexShader(vertex, layout);
  yield;
  const builtins = [...vertex.builtins.values(), ...fragment.builtins.values()].filter(({ referenced }) => referenced);
  const broadcastsColor = fragment.extensions.has('WEBGL_draw_buffers') && outputs[0]?.name === 'gl_FragColor';
  fragmentIr.broadcastsColor = broadcastsColor;

  return {
    vertex: vertexIr,
    fragment: fragmentIr,
    attributes,
    uniforms,
    uniformBlocks: blocks.infos,
    samplers: defaultBlock.samplers,
    fragmentOutputs: outputs.map(({ variable: _, ...info }) => info),
    broadcastsColor,
    feedbackVaryings: captures.map(({ variable: _, ...info }) => info),
    defaultBlockBytes: defaultBlock.byteSize,
    initialDefaultBlock: defaultBlock.initialContents(),
    hiddenUniforms: defaultBlock.hidden,
    viewCount: vertex.viewCount,
    clipDistanceCount: distanceCount(vertex, 'gl_ClipDistance'),
    cullDistanceCount: distanceCount(vertex, 'gl_CullDistance'),
    builtins: new Set(builtins.map(({ name }) => name)),
  };
}
