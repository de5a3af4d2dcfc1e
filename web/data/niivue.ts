/** Three slices of an MRI, by NiiVue. This module is large, and loads only when slices are shown. */
import { Niivue, SHOW_RENDER, SLICE_TYPE } from '@niivue/niivue';
import { readAsset } from '../../shared/core/assets.js';
import { InputError } from '../../shared/errors.js';
import type { Vec3 } from '../../shared/types.js';
import { type MriFormat, streamOf } from '../files/mri-file.js';
import { channelsOf } from '../ui/colours.js';

export interface Viewer {
  /** In MNI305 for the template, and in FreeSurfer's surface coordinates for the subject's own. */
  show(placeMm: Vec3, colour: string): void;
  dispose(): void;
}

export interface OwnMri {
  blob: Blob;
  format: MriFormat;
}

const MOST_BYTES = 300e6;
/** Keeps the white matter grey enough for the cross to show on it. */
const HEADROOM = 1.3;

async function unpacked(blob: Blob): Promise<ArrayBuffer> {
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      size += chunk.length;
      if (size > MOST_BYTES) controller.error(new InputError('Too large.'));
      else controller.enqueue(chunk);
    },
  });
  return new Response((await streamOf(blob)).pipeThrough(limit)).arrayBuffer();
}

export async function openViewer(
  canvas: HTMLCanvasElement,
  own: OwnMri | undefined,
): Promise<Viewer> {
  // Asked for first, so that the picture is kept and can be saved.
  const context = canvas.getContext('webgl2', { preserveDrawingBuffer: true, antialias: false });
  if (!context) throw new InputError('This browser gives no WebGL, which the slices need.');
  const blob =
    own?.blob ?? new Blob([await readAsset(new URL('../../public/head/t1.bin', import.meta.url))]);
  const viewer = new Niivue({
    backColor: [0, 0, 0, 1],
    sliceType: SLICE_TYPE.MULTIPLANAR,
    multiplanarShowRender: SHOW_RENDER.NEVER,
    isRadiologicalConvention: false,
    dragAndDropEnabled: false,
    interactive: false,
    crosshairGap: 8,
    crosshairWidth: 1.5,
    fontColor: [1, 1, 1, 1],
    loadingText: '',
    logLevel: 'silent',
  });
  await viewer.attachToCanvas(canvas, false);
  try {
    await viewer.loadFromArrayBuffer(await unpacked(blob), `t1.${own?.format ?? 'nii'}`);
  } catch {
    throw new InputError(
      `This MRI is damaged, or is over ${MOST_BYTES / 1e6} MB unpacked. Give one T1 volume, as MGZ or NIfTI.`,
    );
  }
  const [volume] = viewer.volumes;
  if (volume?.cal_max) volume.cal_max *= HEADROOM;
  viewer.updateGLVolume();
  // FreeSurfer's coordinates are the scanner's, less the middle of the volume.
  const { dims = [], affine = [] } = volume?.hdr ?? {};
  const middle = [1, 2, 3].map((axis) => (dims[axis] ?? 0) / 2).concat(1);
  const origin = affine.map((row) =>
    own ? row.reduce((sum, it, i) => sum + it * (middle[i] ?? 0), 0) : 0,
  );
  return {
    show(placeMm, colour) {
      viewer.scene.crosshairPos = viewer.mm2frac(
        placeMm.map((mm, axis) => mm + (origin[axis] ?? 0)) as Vec3,
        0,
        true,
      );
      viewer.setCrosshairColor([...channelsOf(colour).map((channel) => channel / 255), 1]);
    },
    dispose() {
      viewer.cleanup();
      context.getExtension('WEBGL_lose_context')?.loseContext();
    },
  };
}
