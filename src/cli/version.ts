/** Set by the build, from package.json. */
declare const URLMILL_VERSION: string;

export const VERSION = URLMILL_VERSION;
