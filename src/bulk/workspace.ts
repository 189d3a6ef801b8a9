// The memory of a run's main thread. It takes longer to make than a small file does to code, so the last
// run's serves the next for as long as the garbage collector leaves it.

import { fullModule } from '../kernel/full-module.js';
import { Kernel } from '../kernel/kernel.js';
import { Relay } from '../threads/relay.js';

export interface Workspace {
  /** Not the shared one: its memory holds a shard while other code runs. */
  kernel: Kernel;
  relay: Relay;
}

let spare: WeakRef<Workspace> | undefined;

export function takeWorkspace(shardBytes: number): Workspace {
  const workspace = spare?.deref();
  if (workspace?.kernel.pieceBytes !== shardBytes)
    return { kernel: Kernel.forShards(shardBytes, fullModule()), relay: Relay.create(shardBytes) };
  spare = undefined;
  workspace.relay.reset();
  return workspace;
}

/** Nothing may use it any more. */
export function leaveWorkspace(workspace: Workspace): void {
  spare = new WeakRef(workspace);
}
