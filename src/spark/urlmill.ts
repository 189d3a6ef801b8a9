// The one file that Spark's executors get. It is the command, which here runs on one thread, and a coder for columns.

import { main } from '../cli/terminal.js';
import { urlmill } from '../cli/urlmill.js';
import { codeColumns } from './columns.js';

main('urlmill', (invocation) => (invocation.args[0] === '--columns' ? codeColumns : urlmill)(invocation));
