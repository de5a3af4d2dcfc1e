import type { JSX } from 'preact';
import type { Settings } from '../../shared/settings.js';
import { Select } from './controls.js';

type Solver = Settings['solver'];

interface SolverSelectProps {
  value: Solver;
  onChange(solver: Solver): void;
}

const CHOICES: [Solver, string][] = [
  ['fast', 'Fast annealer'],
  ['paper', "The paper's"],
  ['exact', 'Enumeration'],
];

export function SolverSelect(props: SolverSelectProps): JSX.Element {
  return <Select label="Solver" choices={CHOICES} {...props} />;
}
