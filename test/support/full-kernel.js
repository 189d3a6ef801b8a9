// Has the library use the whole kernel in place of the core: its relaxed build, where this Node.js has that.

import { fullModule } from '../../src/kernel/full-module.ts';

fullModule();
