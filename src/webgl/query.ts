// Query objects. As WebGL demands, a result is available only after control has returned to the event loop.

import type { Query as PipeQuery } from '../pipe/index.js';
import { enumName, GL } from './constants.js';
import type { Context } from './context.js';
import { always, command, query } from './entry.js';
import { invalidEnum, invalidOperation } from './errors.js';
import { queueTask } from './events.js';
import { defineInterface, nullable, uint } from './idl.js';
import { exists, INTERNAL, isDeletable, ObjectState, requireUsable, stateOf, WebGLObject } from './objects.js';

export class WebGLQuery extends WebGLObject<Query> {}
defineInterface(WebGLQuery, 'WebGLQuery');

type QueryType = 'occlusion_predicate' | 'primitives_emitted' | 'time_elapsed' | 'timestamp';

/** One use of a query object. */
interface Measurement {
  readonly query: PipeQuery<QueryType>;
  isAvailable: boolean;
}

export class Query extends ObjectState {
  readonly handle: WebGLQuery = new WebGLQuery(INTERNAL, this);
  /** Settled by the first use. */
  target = 0;
  measurement: Measurement | null = null;
}

const toQuery = stateOf(WebGLQuery);

export const TIMER_EXTENSIONS = ['EXT_disjoint_timer_query', 'EXT_disjoint_timer_query_webgl2'] as const;
/** Results are exact up to 2^53 nanoseconds. */
const TIMER_BITS = 53;

function typeOfTarget(c: Context, target: number): QueryType {
  if (c.version === 2) {
    if (target === GL.ANY_SAMPLES_PASSED || target === GL.ANY_SAMPLES_PASSED_CONSERVATIVE) return 'occlusion_predicate';
    if (target === GL.TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN) return 'primitives_emitted';
  }
  if (target === GL.TIME_ELAPSED && c.features.meets(TIMER_EXTENSIONS)) return 'time_elapsed';
  throw invalidEnum('query target', target);
}

const slotOf = (target: number) => (target === GL.ANY_SAMPLES_PASSED_CONSERVATIVE ? GL.ANY_SAMPLES_PASSED : target);
const isActive = (c: Context, object: Query) => c.activeQueries.get(slotOf(object.target)) === object;

function start(c: Context, object: Query, target: number, type: QueryType): Measurement {
  if (object.everBound && object.target !== target) {
    throw invalidOperation(`the query was first used with ${enumName(object.target)}, and keeps that target`);
  }
  object.everBound = true;
  object.target = target;
  object.measurement = { query: c.pipe.createQuery(type), isAvailable: false };
  return object.measurement;
}

function finish(c: Context, measurement: Measurement): void {
  c.pipe.endQuery(measurement.query);
  queueTask(() => {
    measurement.isAvailable = true;
  });
}

function endQuery(c: Context, target: number): void {
  typeOfTarget(c, target);
  const object = c.activeQueries.get(slotOf(target));
  if (object?.target !== target) throw invalidOperation(`no query is active for ${enumName(target)}`);
  c.activeQueries.delete(slotOf(target));
  finish(c, object.measurement as Measurement);
}

function getQuery(c: Context, target: number, pname: number): WebGLQuery | number | null {
  const hasTimers = c.features.meets(TIMER_EXTENSIONS);
  if (target !== GL.TIMESTAMP || !hasTimers) typeOfTarget(c, target);
  if (pname === GL.QUERY_COUNTER_BITS && (target === GL.TIMESTAMP || target === GL.TIME_ELAPSED)) return TIMER_BITS;
  if (pname !== GL.CURRENT_QUERY) throw invalidEnum('query target parameter', pname);
  const object = c.activeQueries.get(slotOf(target));
  return object?.target === target ? object.handle : null;
}

export const queryMethods = {
  createQuery: always([], (c) => new Query(c.newObjectOwner).handle),
  isQuery: query([nullable(toQuery)], (c, object) => exists(c.owner, object), false),
  endQuery: command([uint], endQuery),
  getQuery: query([uint, uint], getQuery),

  deleteQuery: command([nullable(toQuery)], (c, object) => {
    if (!isDeletable(c.owner, object)) return;
    if (isActive(c, object)) endQuery(c, object.target);
    object.markDeleted();
  }),

  beginQuery: command([uint, toQuery], (c, target, object) => {
    requireUsable(c.owner, object);
    const type = typeOfTarget(c, target);
    if (c.activeQueries.has(slotOf(target)))
      throw invalidOperation(`a query is already active for ${enumName(target)}`);
    c.pipe.beginQuery(start(c, object, target, type).query);
    c.activeQueries.set(slotOf(target), object);
  }),

  getQueryParameter: always([toQuery, uint], (c, object, pname): number | boolean | null => {
    // So that a loop that polls for the result ends.
    if (c.lost) return pname === GL.QUERY_RESULT_AVAILABLE ? true : null;
    requireUsable(c.owner, object);
    const { measurement } = object;
    if (!measurement) throw invalidOperation('the query has never been used');
    if (isActive(c, object)) throw invalidOperation('the query is still active');
    if (pname === GL.QUERY_RESULT_AVAILABLE) return measurement.isAvailable;
    if (pname !== GL.QUERY_RESULT) throw invalidEnum('query parameter', pname);
    return measurement.isAvailable ? (c.pipe.getQueryResult(measurement.query, true) ?? 0) : 0;
  }),
};

export const queryCounter = command([toQuery, uint], (c, object, target) => {
  requireUsable(c.owner, object);
  if (target !== GL.TIMESTAMP) throw invalidEnum('counter target', target);
  finish(c, start(c, object, target, 'timestamp'));
});
