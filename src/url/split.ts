/** A URL cut at its `?` and `#` as in RFC 3986 appendix B. Nothing is validated or changed. */
export interface SplitUrl {
  /** Scheme, authority and path. */
  front: string;
  query: string | undefined;
  fragment: string | undefined;
}

export function splitUrl(url: string): SplitUrl {
  const hash = url.indexOf('#');
  const end = hash < 0 ? url.length : hash;
  const question = url.indexOf('?');
  const hasQuery = question >= 0 && question < end;
  return {
    front: url.slice(0, hasQuery ? question : end),
    query: hasQuery ? url.slice(question + 1, end) : undefined,
    fragment: hash < 0 ? undefined : url.slice(hash + 1),
  };
}

export function pathOf({ front }: SplitUrl): string {
  return front.replace(/^(?:[^:/]+:)?(?:\/\/[^/]*)?/, '');
}
