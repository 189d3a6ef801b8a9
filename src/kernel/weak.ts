/** Holds a thing until memory is wanted. workerd has no `WeakRef` under its older compatibility dates, and keeps nothing. */
export function weakly<Thing extends object>(thing: Thing): WeakRef<Thing> | undefined {
  return typeof WeakRef === 'function' ? new WeakRef(thing) : undefined;
}
