export function referenceEdit(url: string, edits: object): string;
export function referenceItem(url: string, item: string, decodes: boolean): string;
