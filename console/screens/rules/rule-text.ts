import { findNodeAtLocation, type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import type { RuleSet } from './owner.ts';

/** What is wrong, and the characters of the text where it is. */
export interface Fault {
  readonly start: number;
  readonly end: number;
  readonly message: string;
}

const oneLine = (value: unknown) =>
  JSON.stringify(value, null, 1)
    .replace(/\[\n */g, '[')
    .replace(/\n *\]/g, ']')
    .replace(/\n */g, ' ');

/** A rule file with one rule on each line. */
export function textOf({ rules, ...rest }: RuleSet): string {
  const settings = Object.entries(rest).map(([name, value]) => `  "${name}": ${oneLine(value)},\n`);
  const lines = rules.map((rule) => `\n    ${oneLine(rule)}`).join(',');
  return `{\n${settings.join('')}  "rules": [${lines}${lines && '\n  '}]\n}`;
}

const faultAt = ({ offset, length }: Pick<Node, 'offset' | 'length'>, message: string): Fault => ({
  start: offset,
  end: offset + Math.max(length, 1),
  message,
});

/** A name that is given twice would silently drop a condition. */
function repeatedNames({ type, children = [] }: Node): Fault[] {
  const names = type === 'object' ? children.flatMap((property) => property.children?.[0] ?? []) : [];
  const again = names.filter(({ value }, at) => names.findIndex((each) => each.value === value) < at);
  return [...again.map((name) => faultAt(name, `"${name.value}" is given twice`)), ...children.flatMap(repeatedNames)];
}

/** Like a rule file, the text may have comments and trailing commas. */
export function parsed(text: string): { tree?: Node; faults: Fault[] } {
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true });
  const [first] = errors;
  if (!first) return { tree, faults: tree ? repeatedNames(tree) : [] };
  const cause = printParseErrorCode(first.error).replace(/\B[A-Z]/g, ' $&');
  const offset = Math.min(first.offset, Math.max(text.length - 1, 0));
  return { faults: [faultAt({ ...first, offset }, `not valid JSON: ${cause.toLowerCase()}`)] };
}

/** The property that a path such as `rules[0].when.mcc[1]` names, or the nearest one around it that is there. */
function nodeAt(tree: Node, path: string): Node {
  const steps = [...path.matchAll(/\[(\d+)\]|[^.[\]"]+/g)].map(([name, index]) => (index ? Number(index) : name));
  for (let count = steps.length; count > 0; count--) {
    const node = findNodeAtLocation(tree, steps.slice(0, count));
    if (node) return node.parent?.type === 'property' ? node.parent : node;
  }
  return { ...tree, length: 1 };
}

/** The host lists its faults as `path: cause; path: cause`. */
export const faultsIn = (tree: Node, detail: string, firstPath = ''): Fault[] =>
  detail
    .split(/; (?=\S+: )/)
    .map((message) => faultAt(nodeAt(tree, /^(\S+): /.exec(message)?.[1] ?? firstPath), message));

export const lineOf = (text: string, offset: number): number => text.slice(0, offset).split('\n').length;
