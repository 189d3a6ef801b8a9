// Builds dist/ when the package is installed from git, or says why that cannot work.

try {
  import.meta.resolve('esbuild');
} catch {
  console.error('urlmill cannot be built, since its build tools were not installed. npm install -g git+URL does that.');
  console.error('Run npm pack git+URL, and then npm install -g with the file that it makes.');
  process.exit(1);
}
await import('./build.js');
