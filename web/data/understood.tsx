/** What the study made of the files. */
import type { JSX } from 'preact';
import type { StudyInfo } from '../../shared/types.js';

const HEADS = {
  own: 'your forward solution',
  template: 'the fitted template',
  'built-in': 'the built-in head',
};

export function Understood({ info }: { info: StudyInfo }): JSX.Element {
  const kinds = { mag: 'magnetometer or axial', grad: 'planar', eeg: 'EEG' };
  const used = Object.entries(kinds).flatMap(([type, name]) => {
    const count = info.channels.filter((channel) => channel.type === type).length;
    return count > 0 ? `${count} ${name}` : [];
  });
  const reasons = [...new Set(info.dropped.map(({ reason }) => reason))];
  const ranks = Object.entries(info.rank).flatMap(([kind, rank]) =>
    rank > 0 ? `${rank} (${kind.toUpperCase()})` : [],
  );
  return (
    <section class="understood">
      <h2>What was understood</h2>
      <dl>
        <dt>Channels</dt>
        <dd>{used.join(', ')}</dd>
        <dt>Left out</dt>
        <dd>
          {reasons.length === 0 && 'none'}
          {reasons.map((reason) => {
            const names = info.dropped
              .filter((channel) => channel.reason === reason)
              .map(({ name }) => name);
            return (
              <details key={reason}>
                <summary>
                  {names.length}: {reason}
                </summary>
                {names.join(', ')}
              </details>
            );
          })}
        </dd>
        <dt>Projectors</dt>
        <dd>{info.projectors.join(', ') || 'none'}</dd>
        <dt>Rank</dt>
        <dd>{ranks.join(', ')}</dd>
        <dt>Sources</dt>
        <dd>
          {info.sources}, from {HEADS[info.head]}
        </dd>
      </dl>
    </section>
  );
}
