/** `softbridge/compiler`. docs/compiler.md and docs/reconvergence.md describe it. */
import './index.js';

export { type CompileOptions, compile, ShaderError, type ShaderForm, type ShaderProblem } from './compiler/compile.js';
export {
  type GraphBlock,
  isReconverging,
  type OrderingName,
  orderGraph,
  type ReconvergedBlock,
  type ReconvergeOptions,
  reconvergeGraph,
} from './compiler/graph/index.js';
