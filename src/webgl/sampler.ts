// Sampling parameters, which textures and sampler objects both have.

import type { SamplerState, StateObject } from '../pipe/index.js';
import { GL } from './constants.js';
import type { Context } from './context.js';
import { Dirty } from './dirty.js';
import { always, command, query } from './entry.js';
import { COMPARE_FUNCS, EnumTable } from './enum-table.js';
import { invalidEnum, invalidValue, requireIndex } from './errors.js';
import type { Need } from './extensions/table.js';
import { defineInterface, float, int, nullable, uint } from './idl.js';
import { LIMITS, MAX_TEXTURE_UNITS } from './limits.js';
import {
  exists,
  INTERNAL,
  isDeletable,
  ObjectState,
  requireUsable,
  stateOf,
  unbindEverywhere,
  WebGLObject,
} from './objects.js';

const WRAPS = new EnumTable('wrap mode', {
  repeat: GL.REPEAT,
  clamp_to_edge: GL.CLAMP_TO_EDGE,
  mirror_repeat: GL.MIRRORED_REPEAT,
  mirror_clamp_to_edge: GL.MIRROR_CLAMP_TO_EDGE,
});

/** The filter within a level, then the one between levels. */
const MIN_FILTERS = new EnumTable('filter', {
  'nearest none': GL.NEAREST,
  'linear none': GL.LINEAR,
  'nearest nearest': GL.NEAREST_MIPMAP_NEAREST,
  'linear nearest': GL.LINEAR_MIPMAP_NEAREST,
  'nearest linear': GL.NEAREST_MIPMAP_LINEAR,
  'linear linear': GL.LINEAR_MIPMAP_LINEAR,
});

type Field = 'minFilter' | 'magFilter' | `wrap${'S' | 'T' | 'R'}` | `${'min' | 'max'}Lod` | `compare${'Mode' | 'Func'}`;

interface Parameter {
  readonly field: Field | 'maxAnisotropy';
  readonly need: Need;
  /** Returns the value to store, or throws. */
  accept(value: number, c: Context): number;
}

function either(what: string, first: number, second: number): Parameter['accept'] {
  return (value) => {
    const choice = Math.round(value);
    if (choice !== first && choice !== second) throw invalidEnum(what, choice);
    return choice;
  };
}

const wrapMode: Parameter['accept'] = (value, c) =>
  WRAPS.get(Math.round(value), value !== GL.MIRROR_CLAMP_TO_EDGE || c.features.has('EXT_texture_mirror_clamp_to_edge'))
    .gl;

function anisotropy(value: number): number {
  if (!(value >= 1)) throw invalidValue(`the anisotropy is ${value}, but must be at least 1`);
  return value;
}

const V2: Need = ['webgl2'];
const row = (field: Parameter['field'], accept: Parameter['accept'], need: Need = true) => ({ field, accept, need });

const PARAMETERS = new Map<number, Parameter>([
  [GL.TEXTURE_MIN_FILTER, row('minFilter', (value) => MIN_FILTERS.get(Math.round(value)).gl)],
  [GL.TEXTURE_MAG_FILTER, row('magFilter', either('filter', GL.NEAREST, GL.LINEAR))],
  [GL.TEXTURE_WRAP_S, row('wrapS', wrapMode)],
  [GL.TEXTURE_WRAP_T, row('wrapT', wrapMode)],
  [GL.TEXTURE_WRAP_R, row('wrapR', wrapMode, V2)],
  [GL.TEXTURE_MIN_LOD, row('minLod', float, V2)],
  [GL.TEXTURE_MAX_LOD, row('maxLod', float, V2)],
  [GL.TEXTURE_COMPARE_MODE, row('compareMode', either('comparison mode', GL.NONE, GL.COMPARE_REF_TO_TEXTURE), V2)],
  [GL.TEXTURE_COMPARE_FUNC, row('compareFunc', (value) => COMPARE_FUNCS.get(Math.round(value)).gl, V2)],
  [GL.TEXTURE_MAX_ANISOTROPY, row('maxAnisotropy', anisotropy, ['EXT_texture_filter_anisotropic'])],
]);

function parameter(c: Context, pname: number): Parameter {
  const found = PARAMETERS.get(pname);
  if (!found || !c.features.meets(found.need)) throw invalidEnum('sampling parameter', pname);
  return found;
}

export class SamplerSettings {
  minFilter: number = GL.NEAREST_MIPMAP_LINEAR;
  magFilter: number = GL.LINEAR;
  wrapS: number = GL.REPEAT;
  wrapT: number = GL.REPEAT;
  wrapR: number = GL.REPEAT;
  minLod = -1000;
  maxLod = 1000;
  compareMode: number = GL.NONE;
  compareFunc: number = GL.LEQUAL;
  maxAnisotropy = 1;
  /** For a shader's ordinary samplers, and for its shadow samplers. */
  private readonly objects: (StateObject<SamplerState> | null)[] = [null, null];

  get usesMipmaps(): boolean {
    return this.minFilter !== GL.NEAREST && this.minFilter !== GL.LINEAR;
  }

  get filters(): boolean {
    const { minFilter } = this;
    return this.magFilter !== GL.NEAREST || (minFilter !== GL.NEAREST && minFilter !== GL.NEAREST_MIPMAP_NEAREST);
  }

  get repeats(): boolean {
    return this.wrapS !== GL.CLAMP_TO_EDGE || this.wrapT !== GL.CLAMP_TO_EDGE;
  }

  get compares(): boolean {
    return this.compareMode !== GL.NONE;
  }

  get(c: Context, pname: number): number {
    return this[parameter(c, pname).field];
  }

  set(c: Context, pname: number, value: number): void {
    const { field, accept } = parameter(c, pname);
    const accepted = accept(value, c);
    if (accepted === this[field]) return;
    this[field] = accepted;
    this.objects.fill(null);
    c.dirty |= Dirty.Textures;
  }

  stateObject(c: Context, isShadow: boolean): StateObject<SamplerState> {
    const index = isShadow ? 1 : 0;
    this.objects[index] ??= this.findStateObject(c, isShadow);
    return this.objects[index];
  }

  private findStateObject(c: Context, isShadow: boolean): StateObject<SamplerState> {
    const [minFilter, mipFilter] = MIN_FILTERS.get(this.minFilter).name.split(' ');
    const state = {
      wrapS: WRAPS.get(this.wrapS).name,
      wrapT: WRAPS.get(this.wrapT).name,
      wrapR: WRAPS.get(this.wrapR).name,
      minFilter,
      magFilter: this.magFilter === GL.LINEAR ? 'linear' : 'nearest',
      mipFilter,
      compareFunc: isShadow ? COMPARE_FUNCS.get(this.compareFunc).name : null,
      minLod: this.minLod,
      maxLod: this.maxLod,
      maxAnisotropy: Math.min(this.maxAnisotropy, LIMITS.maxAnisotropy),
    } as SamplerState;
    const key = Object.values(state).join();
    return c.driver.samplerStates.get(key) ?? c.driver.samplerStates.add(key, state);
  }
}

export class WebGLSampler extends WebGLObject<Sampler> {}
defineInterface(WebGLSampler, 'WebGLSampler');

export class Sampler extends ObjectState {
  readonly handle: WebGLSampler = new WebGLSampler(INTERNAL, this);
  readonly sampling = new SamplerSettings();
  override everBound = true;
}

const toSampler = stateOf(WebGLSampler);

function setParameter(c: Context, sampler: Sampler, pname: number, value: number): void {
  requireUsable(c.owner, sampler);
  sampler.sampling.set(c, pname, value);
}

export const samplerMethods = {
  createSampler: always([], (c) => new Sampler(c.newObjectOwner).handle),
  isSampler: query([nullable(toSampler)], (c, sampler) => exists(c.owner, sampler), false),
  samplerParameteri: command([toSampler, uint, int], setParameter),
  samplerParameterf: command([toSampler, uint, float], setParameter),

  deleteSampler: command([nullable(toSampler)], (c, sampler) => {
    if (!isDeletable(c.owner, sampler)) return;
    unbindEverywhere(c.samplers, sampler);
    sampler.markDeleted();
    c.dirty |= Dirty.Textures;
  }),

  bindSampler: command([uint, nullable(toSampler)], (c, unit, sampler) => {
    requireUsable(c.owner, sampler);
    requireIndex('the texture unit', unit, MAX_TEXTURE_UNITS);
    c.samplers[unit] = sampler;
    c.dirty |= Dirty.Textures;
  }),

  getSamplerParameter: query([toSampler, uint], (c, sampler, pname) => {
    requireUsable(c.owner, sampler);
    return sampler.sampling.get(c, pname);
  }),
};
