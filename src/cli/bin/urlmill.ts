import { main } from '../terminal.js';
import { urlmill } from '../urlmill.js';

main('urlmill', urlmill);
