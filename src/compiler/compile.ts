/** One shader, in GLSL ES or TGSI, to any of the compiler's forms. */
import { LinkError } from './glsl/diagnostics.js';
import { compileShader, SHADER_EXTENSIONS } from './glsl/index.js';
import { linkAlone } from './glsl/link/alone.js';
import { drawShaderGraph } from './graph/shader-graph.js';
import { printShader, type Shader } from './ir/index.js';
import { lowerKernel } from './kernel.js';
import { lowerToWaves, optimize } from './pipeline.js';
import { blockSizeOf, irToTgsi, parseTgsi, printTgsi, TgsiError, type TgsiProgram, tgsiToIr } from './tgsi/index.js';
import { MAX_PRIVATE_BYTES, privateBytes } from './wasm/index.js';
import { buildStandaloneModule } from './wasm/standalone.js';

const FORMS = ['tgsi', 'ir', 'cfg', 'wasm'] as const;

export type ShaderForm = (typeof FORMS)[number];

export interface ShaderProblem {
  /** Both count from 1. A problem of the whole shader is at its start. */
  readonly line: number;
  readonly column: number;
  readonly message: string;
}

export class ShaderError extends Error {
  override readonly name = 'ShaderError';

  constructor(readonly problems: readonly ShaderProblem[]) {
    super(problems.map(({ line, column, message }) => `${line}:${column}: ${message}`).join('\n'));
  }
}

export interface CompileOptions<Form extends ShaderForm = ShaderForm> {
  readonly emit: Form;
  /** For GLSL. The default is `vertex` if the source names `gl_Position` or the like, and otherwise `fragment`. */
  readonly stage?: 'vertex' | 'fragment';
}

const COMMENTS = /\/\/[^\n]*|\/\*[\s\S]*?(\*\/|$)/g;
/** A stage's name on a line of its own, or a declaration that lacks one. */
const TGSI = /^\s*(?:#[^\n]*\n\s*)*(?:(?:VERT|FRAG|GEOM|COMP|TESS_\w+)[ \t]*(?:$|[\n#])|(?:DCL|PROPERTY)\s)/i;
const VERTEX_WORDS = /\b(attribute|gl_Position|gl_PointSize|gl_VertexID|gl_InstanceID)\b/;

const DRAW_VECTORS = 2;
/** For a kernel that leaves its size to the launch. */
const DEFAULT_BLOCK = [64, 1, 1] as const;

const atStart = (message: string): ShaderError => new ShaderError([{ line: 1, column: 1, message }]);

function glslToIr(source: string, stage: 'vertex' | 'fragment'): Shader {
  const { unit, diagnostics } = compileShader(source, {
    stage,
    webglVersion: 2,
    extensions: Object.keys(SHADER_EXTENSIONS),
  });
  if (unit) return linkAlone(unit);
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  throw new ShaderError(errors.map(({ line, column, message }) => ({ line, column, message })));
}

function toWasm(ir: Shader, program: TgsiProgram | null): Uint8Array {
  const { phases, vectors } =
    program?.stage === 'compute'
      ? lowerKernel(ir, blockSizeOf(program) ?? DEFAULT_BLOCK)
      : { phases: [lowerToWaves(ir, { scalarExtraction: false }).lanes], vectors: DRAW_VECTORS };
  if (privateBytes(phases[0], vectors) > MAX_PRIVATE_BYTES) throw atStart("the shader's arrays are too large");
  return buildStandaloneModule(phases, vectors);
}

function convert(text: string, { emit, stage }: CompileOptions): string | Uint8Array {
  const code = text.replace(COMMENTS, ' ');
  const program = TGSI.test(code) ? parseTgsi(text) : null;
  if (program && emit === 'tgsi') return printTgsi(program);
  const ir = program
    ? tgsiToIr(program).ir
    : glslToIr(text, stage ?? (VERTEX_WORDS.test(code) ? 'vertex' : 'fragment'));
  if (emit === 'tgsi') return irToTgsi(ir);
  if (emit === 'cfg') return drawShaderGraph(ir);
  optimize(ir);
  return emit === 'ir' ? `${printShader(ir)}\n` : toWasm(ir, program);
}

/** The language is recognised from the source. `wasm` gives bytes, and the other forms text. Throws `ShaderError`. */
export function compile<Form extends ShaderForm>(
  source: string,
  options: CompileOptions<Form>,
): Form extends 'wasm' ? Uint8Array : string;
export function compile(source: string, options: CompileOptions): string | Uint8Array {
  if (!FORMS.includes(options?.emit)) throw new TypeError(`emit must be one of ${FORMS.join(', ')}`);
  if (![undefined, 'vertex', 'fragment'].includes(options.stage))
    throw new TypeError('stage must be vertex or fragment');
  try {
    return convert(source.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n'), options);
  } catch (error) {
    if (error instanceof TgsiError)
      throw new ShaderError([{ line: error.line, column: error.column, message: error.reason }]);
    throw error instanceof LinkError ? atStart(error.message) : error;
  }
}
