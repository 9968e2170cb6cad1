import type { FieldFormat, FieldTable } from '../../iso8583/format.ts';
import { type Location, locate, type Step } from './access/location.ts';
import { secretPlaces } from './profile/mapping.ts';
import { placeOf } from './profile/particulars.ts';
import type { Profile } from './profile/profile.ts';
import { type Path, pathsOf } from './profile/reference.ts';

function marked(format: FieldFormat, [step, ...deeper]: readonly Step[]): FieldFormat {
  const { layout } = format;
  if (!step || !layout || format.sensitive) return { ...format, sensitive: 'secret' };
  const { id } = step;
  switch (layout.kind) {
    case 'positional': {
      const parts = layout.parts.map((part) => (part.id === id ? { ...marked(part, deeper), id } : part));
      return { ...format, layout: { ...layout, parts } };
    }
    case 'repeated':
      return { ...format, layout: { ...layout, item: marked(layout.item, deeper) } };
    case 'bitmapped': {
      const part = layout.parts[Number(id)];
      return {
        ...format,
        layout: { ...layout, parts: { ...layout.parts, ...(part && { [id]: marked(part, deeper) }) } },
      };
    }
    case 'tlv': {
      const tag = marked({ ...layout.value, ...layout.tags?.[id] }, deeper);
      return { ...format, layout: { ...layout, tags: { ...layout.tags, [id]: tag } } };
    }
    case 'ber-tlv':
      return { ...format, layout: { ...layout, tags: { ...layout.tags, [id]: { name: id, sensitive: 'secret' } } } };
  }
}

function located(fields: FieldTable, path: Path): Location | undefined {
  try {
    return locate(fields, path);
  } catch {
    return undefined;
  }
}

/** Whatever a profile reads a secret from is secret, so a link that moves one to a private field cannot leak it. */
export function markSecrets(fields: FieldTable, profile: Profile): FieldTable {
  const table = { ...fields };
  for (const { places } of [profile, ...Object.values(profile.messages)]) {
    for (const path of secretPlaces.flatMap((name) => pathsOf(places?.[name] || []))) {
      const { field, steps } = locate(fields, path);
      const format = table[field];
      if (format) table[field] = marked(format, steps);
    }
    for (const path of pathsOf(places?.pan || [])) {
      const { field, steps } = locate(fields, path);
      const format = table[field];
      if (format && steps.length === 0) table[field] = { ...format, sensitive: format.sensitive ?? 'pan' };
    }
  }
  for (const path of [profile.wallet?.token, profile.threeDSecure?.value].flatMap((each) =>
    pathsOf(placeOf(each ?? [])),
  )) {
    const { field = 0, steps = [], format: own } = located(fields, path) ?? {};
    const format = table[field];
    if (format && !format.sensitive && !own?.sensitive) table[field] = marked(format, steps);
  }
  return table;
}
