/** The members of a comma-separated header, in lower case. */
export const parseList = (header: string | null | undefined): string[] =>
  header?.toLowerCase().match(/[^\s,]+/g) ?? [];
