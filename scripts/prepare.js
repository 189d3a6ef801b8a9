// Builds dist/ when the package is installed from git, or says why that cannot work.

try {
  import.meta.resolve('esbuild');
} catch {
  console.error('urlmill cannot be built, since npm install -g git+URL leaves out its build tools.');
  console.error('Run npm pack in a clone, after npm ci, and then npm install -g with the file that it makes.');
  process.exit(1);
}
await import('./build.js');
