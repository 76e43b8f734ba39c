// Fences. As WebGL demands, one is signalled only after control has returned to the event loop.

import { GL } from './constants.js';
import type { Context } from './context.js';
import { always, command, query } from './entry.js';
import { invalidEnum, invalidOperation, invalidValue } from './errors.js';
import { queueTask } from './events.js';
import { defineInterface, int64, nullable, uint, uint64 } from './idl.js';
import { exists, INTERNAL, isDeletable, ObjectState, requireOwned, stateOf, WebGLObject } from './objects.js';

export class WebGLSync extends WebGLObject<Sync> {}
defineInterface(WebGLSync, 'WebGLSync');

class Sync extends ObjectState {
  readonly handle: WebGLSync = new WebGLSync(INTERNAL, this);
  override everBound = true;
  signaled = false;
}

const toSync = stateOf(WebGLSync);

function requireSync(c: Context, sync: Sync): void {
  requireOwned(c.owner, sync);
  if (sync.deleted) throw invalidOperation('the WebGLSync has been deleted');
}

export const syncMethods = {
  fenceSync: always([uint, uint], (c, condition, flags): WebGLSync | null => {
    if (condition !== GL.SYNC_GPU_COMMANDS_COMPLETE) throw invalidEnum('fence condition', condition);
    if (flags !== 0) throw invalidValue('the flags must be 0');
    const sync = new Sync(c.newObjectOwner);
    if (c.lost) return sync.handle;
    const fence = c.pipe.flush();
    queueTask(() => {
      sync.signaled = !c.lost && fence.finish(true);
    });
    return sync.handle;
  }),

  isSync: query([nullable(toSync)], (c, sync) => exists(c.owner, sync), false),

  deleteSync: command([nullable(toSync)], (c, sync) => {
    if (isDeletable(c.owner, sync)) sync.markDeleted();
  }),

  clientWaitSync: query(
    [toSync, uint, uint64],
    (c, sync, flags, timeout): number => {
      requireSync(c, sync);
      if (flags & ~GL.SYNC_FLUSH_COMMANDS_BIT) throw invalidValue('the flags must be 0 or SYNC_FLUSH_COMMANDS_BIT');
      if (timeout > 0) throw invalidOperation('the timeout exceeds MAX_CLIENT_WAIT_TIMEOUT_WEBGL, which is 0');
      return sync.signaled ? GL.ALREADY_SIGNALED : GL.TIMEOUT_EXPIRED;
    },
    GL.WAIT_FAILED as number,
  ),

  // Commands take effect in order, so there is nothing to wait for.
  waitSync: command([toSync, uint, int64], (c, sync, flags, timeout) => {
    requireSync(c, sync);
    if (flags !== 0) throw invalidValue('the flags must be 0');
    if (timeout !== GL.TIMEOUT_IGNORED) throw invalidValue('the timeout must be TIMEOUT_IGNORED');
  }),

  getSyncParameter: always([toSync, uint], (c, sync, pname): number | null => {
    // So that a loop that polls for the signal ends.
    if (c.lost) return pname === GL.SYNC_STATUS ? GL.SIGNALED : null;
    requireSync(c, sync);
    if (pname === GL.OBJECT_TYPE) return GL.SYNC_FENCE;
    if (pname === GL.SYNC_STATUS) return sync.signaled ? GL.SIGNALED : GL.UNSIGNALED;
    if (pname === GL.SYNC_CONDITION) return GL.SYNC_GPU_COMMANDS_COMPLETE;
    if (pname === GL.SYNC_FLAGS) return 0;
    throw invalidEnum('sync parameter', pname);
  }),
};
