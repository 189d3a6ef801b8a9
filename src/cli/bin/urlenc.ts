import { main } from '../terminal.js';
import { urlenc } from '../urlenc.js';

main('urlenc', urlenc);
