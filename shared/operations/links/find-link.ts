import type { Config } from '../../config/config.ts';
import type { Link } from '../../config/link.ts';
import { shownNames } from '../../config/stored-names.ts';
import { conflict, invalid, notFound } from '../../platform/refusal.ts';

export function findLink({ links }: Config, name: string): Link {
  const link = Object.hasOwn(links, name) ? links[name] : undefined;
  if (link) return link;
  throw notFound('link-not-found', `the configuration has no link named ${name}`, { property: 'link' });
}

/** For what has to be sent over the link. */
export function findLinkInUse(config: Config, name: string): Link {
  const link = findLink(config, name);
  if (link.retired) throw conflict('link-retired', `the link ${link.shownAs ?? name} is retired`);
  return link;
}

/** The link that is named, or all links if none is. */
export function chosenLinks(config: Config, name: string | undefined): string[] {
  if (name === undefined) return Object.keys(config.links);
  findLink(config, name);
  return [name];
}

/** The link that is named, or else the host's only one. */
export function onlyLink(config: Config, name: string | undefined): string {
  const names = chosenLinks(config, name);
  const [first] = names;
  if (first !== undefined && names.length === 1) return first;
  throw invalid('link-needed', `say which link: ${shownNames(config.links).join(', ')}`, { property: 'link' });
}
