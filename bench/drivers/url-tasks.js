// What one would write with `URL` for each of the commands. Each gives a line's output.

export const URL_TASKS = {
  normalize: (line) => URL.parse(line)?.href ?? line,
  parse(line) {
    const url = new URL(line);
    return JSON.stringify({
      url: line,
      scheme: url.protocol.slice(0, -1),
      host: url.hostname,
      port: url.port === '' ? null : Number(url.port),
      path: url.pathname.slice(1).split('/').map(decodeURIComponent),
      query: [...url.searchParams],
      fragment: url.hash === '' ? null : decodeURIComponent(url.hash.slice(1)),
    });
  },
};
