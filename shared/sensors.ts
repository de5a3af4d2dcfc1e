/** Channels by type, each type in the unit that people read it in. */
import type { Channel } from './types.js';

export const SENSOR_TYPES = [
  { type: 'mag', name: 'MEG sensors', unit: 'fT', factor: 1e15 },
  { type: 'eeg', name: 'electrodes', unit: 'µV', factor: 1e6 },
  { type: 'grad', name: 'gradiometers', unit: 'fT/cm', factor: 1e13 },
] as const;

export interface SensorGroup {
  type: Channel['type'];
  name: string;
  unit: string;
  /** From SI to the unit. */
  factor: number;
  /** The group's places among the channels. */
  rows: number[];
}

/** Those that make the clearest field map come first. */
export function sensorGroups(channels: Pick<Channel, 'type'>[]): SensorGroup[] {
  const hasPlanar = channels.some(({ type }) => type === 'grad');
  return SENSOR_TYPES.map((kind) => ({
    ...kind,
    name: kind.type === 'mag' && hasPlanar ? 'magnetometers' : kind.name,
    rows: [...channels.keys()].filter((row) => channels[row]?.type === kind.type),
  })).filter(({ rows }) => rows.length > 0);
}
