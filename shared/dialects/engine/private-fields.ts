import type { FieldFormat } from '../../iso8583/format.ts';
import type { IsoMessage } from '../../iso8583/message.ts';
import { maskFreeText } from '../../model/free-text.ts';
import { causeOf } from '../../platform/log/cause.ts';
import { LenientView } from './access/lenient-view.ts';
import type { Location } from './access/location.ts';
import type { Rulebook } from './access/rulebook.ts';
import { cardFields } from './card-fields.ts';
import type { PrivateFields } from './link-dialect.ts';
import { secretPlaces } from './profile/mapping.ts';
import { type Path, pathsOf } from './profile/reference.ts';

const mostValueLength = 128;

/** Beside the secrets: what helps to use a card, and what the host itself keeps only as a digest or not at all. */
const withheldPlaces = [
  ...secretPlaces,
  ...(['pan', 'expiry', 'panAndExpiry', 'chip', 'ksn', 'postalCode', 'street', 'fundsTransfer'] as const),
  ...(['fromAccount', 'toAccount', 'member', 'payeeReference'] as const),
];

const uuid = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

function partsOf({ layout }: Partial<FieldFormat>): Partial<FieldFormat>[] {
  switch (layout?.kind) {
    case undefined:
      return [];
    case 'positional':
    case 'bitmapped':
      return Object.values(layout.parts);
    case 'repeated':
      return [layout.item];
    case 'tlv':
      return [layout.value, ...Object.values(layout.tags ?? {})];
    case 'ber-tlv':
      // Its tags are those of chip data, some of which are card data though no format says so.
      return [{ sensitive: 'secret' }];
  }
}

const holdsCardData = (format: Partial<FieldFormat>): boolean =>
  format.sensitive !== undefined || partsOf(format).some(holdsCardData);

/** Whether one of them is the other, or lies within it. */
const overlap = (a: Location, b: Location): boolean =>
  a.field === b.field && a.steps.every(({ id }, at) => (b.steps[at]?.id ?? id) === id);

const withoutPositions = (path: Path) => `${path}`.replace(/:\d+-\d*$/, '');

/** The places of `48.A.1` are those of `48`, `48.A` and itself. */
const enclosing = (path: Path): string[] =>
  (withoutPositions(path).match(/^\d+|\.[\w-]+|\[[^\]]+\]/g) ?? []).map((_, at, all) => all.slice(0, at + 1).join(''));

/** Lets a link pass values of its peer's messages on to the issuer's systems, and keeps card data from among them. */
export function privateFields(book: Rulebook): PrivateFields {
  function isCardData(path: Path): boolean {
    const location = book.locate(path);
    const withheld = book.rules.flatMap(({ places }) => withheldPlaces.flatMap((name) => pathsOf(places[name] ?? [])));
    return (
      holdsCardData(location.format) ||
      enclosing(path).some((each) => {
        const { format } = book.locate(each);
        return format.sensitive !== undefined || format.layout?.kind === 'ber-tlv';
      }) ||
      (cardFields[location.field] !== undefined && location.steps.length === 0) ||
      withheld.some((each) => overlap(location, book.locate(each)))
    );
  }

  function fault(path: Path): string | undefined {
    try {
      if (path === 'mti') return 'expected a field or a subfield';
      return path === 'pan' || isCardData(path) ? `${path} can hold card data, which is never passed on` : undefined;
    } catch (error) {
      return causeOf(error);
    }
  }

  function read(places: Readonly<Record<string, Path>>, context: IsoMessage, pan: string) {
    // It goes before the subfields are cut out, since none of them need hold all of it.
    const blanked = Object.entries(context.fields).map(([at, text]) => [
      at,
      text.replaceAll(pan, '0'.repeat(pan.length)),
    ]);
    const found = book.request(context);
    const view = found && new LenientView({ ...found, message: { ...context, fields: Object.fromEntries(blanked) } });
    const values = Object.entries(places).flatMap(([name, path]) => {
      const text = view?.text(path);
      return text === undefined ? [] : [[name, uuid.test(text) ? text : maskFreeText(text).slice(0, mostValueLength)]];
    });
    return values.length > 0 ? Object.fromEntries(values) : undefined;
  }

  return { fault, read };
}
