import { demoConfig } from '../../shared/config/demo.ts';
import { parseConfig } from '../../shared/config/read-config.ts';
import { standInLimitMinor } from './model/issuer.ts';
import { products } from './peer/portfolio.ts';
import { iso87 } from './peer/specs/iso87.ts';
import { specs } from './peer/specs/specs.ts';

const drawSettings = ({ pick, chance }, { can, mac, tellsDays }) => ({
  /** Sealing triples the cost of a world, and changes no decision. */
  sealed: chance(0.04),
  fused: chance(0.3),
  instances: pick([1, 3, 6]),
  edgeTasks: pick([1, 2, 3]),
  lines: pick([1, 2, 4]),
  /** Either way, as a share of the deadline. With clocks a whole deadline apart, every request would be late. */
  skew: pick([0, 0.02, 0.4]),
  deadlineMs: pick([300, 1_500, 1_500, 5_000, 5_000]),
  visibilityMs: pick([3_000, 30_000]),
  gapMs: pick([5, 40, 40, 100, 100]),
  totalsShards: pick([1, 4, 16]),
  cutoverTime: pick([undefined, undefined, '00:00']),
  /** Where replies name no day, the peer cannot know what counts in which, so it either ends days or checks totals. */
  endsDays: chance(0.3) || tellsDays === true,
  limits: chance(0.2) ? { inFlightPerLink: 8, inFlightPerConnection: 6, unconfirmedVoids: 4, pendingMs: 5_000 } : {},
  allowsAmbiguity: chance(0.3),
  routed: chance(0.35) && can.includes('route'),
  upstream: can.includes('routeToMds') && chance(0.5) ? 'mastercard-mds' : 'iso87-ascii',
  chargeFees: chance(0.5) && can.includes('chargeFees'),
  signed: mac !== undefined && (chance(0.4) || mac.isRequired === true),
});

/** Drawn from a stream of its own. A host whose clock is far ahead would never have time to ask. */
function drawFallback({ chance, pick }, { deadlineMs, skew }) {
  const hasTime = deadlineMs * (1 - 2 * skew) >= 1_000;
  return hasTime && chance(0.3) ? pick(['decline', 'approve']) : undefined;
}

/** A world's settings, and its peer's specification, which `can` do only what those leave it. Some may be `fixed`. */
export function drawWorld(random, dialect, fixed, serviceRandom) {
  const spec = specs[dialect](random);
  const drawn = { ...drawSettings(random, spec), ...fixed };
  const settings = {
    dialect,
    variant: spec.variant,
    /** Only a world with a decision service has one. */
    fallback: drawFallback(serviceRandom, drawn),
    ...drawn,
    cutoverTime: drawn.endsDays ? drawn.cutoverTime : undefined,
  };
  const can = new Set([...spec.can, ...(settings.signed ? ['sign'] : [])]);
  if (!settings.endsDays || settings.cutoverTime) can.delete('cutOver');
  if (settings.endsDays && !spec.tellsDays) for (const what of ['askTotals', 'stateTotals']) can.delete(what);
  return { settings, spec: { ...spec, can } };
}

export function configOf(spec, settings) {
  const {
    dialect,
    deadlineMs,
    totalsShards,
    cutoverTime,
    limits,
    routed,
    upstream: issuer,
    chargeFees,
    signed,
  } = settings;
  const scheme = spec.can.has('logOn') ? 'master-session' : 'zone';
  const link = {
    ...demoConfig.links.demo,
    dialect,
    settings: { ...spec.settings, ...(spec.can.has('chargeFees') && { chargeFees }) },
    deadlineMs,
    totalsShards,
    cutoverTime,
    limits,
    pin: { scheme, key: 'link/pin' },
    mac: signed ? { scheme, key: 'link/mac', ...spec.mac.settings } : undefined,
    keyChange: { key: 'kek' },
  };
  const dial = { addresses: [{ host: 'issuer.invalid', port: 1 }], connections: 2, answerMs: 1_000 };
  const { pin } = demoConfig.links.demo;
  const agreed = issuer === 'iso87-ascii' ? { ...iso87().settings, chargeFees } : {};
  const upstream = { dialect: issuer, settings: agreed, pin, totalsShards, dial };
  const route = { panPrefixes: ['600000'], to: 'upstream', standIn: { maxAmount: `${standInLimitMinor / 100}` } };
  const onward = routed ? { links: { demo: link, upstream }, routes: [route] } : { links: { demo: link } };
  const { fallback } = settings;
  const decision = fallback && { url: 'https://issuer.invalid', secret: { env: 'UNUSED' }, timeoutMs: 500, fallback };
  const asking = Object.fromEntries(Object.entries(products).map(([name, each]) => [name, { ...each, decision }]));
  return parseConfig({ demo: true, products: asking, ...onward }, 'the simulation');
}
