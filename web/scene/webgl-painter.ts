import {
  BackSide,
  BufferAttribute,
  BufferGeometry,
  FrontSide,
  Mesh,
  Points,
  Scene,
  type ShaderMaterial,
  WebGLRenderer,
} from 'three';
import type { Anatomy, Cortex, Surface } from '../state/anatomy.js';
import { channelsOf, INWARD, OUTWARD } from '../ui/colours.js';
import { cloudMaterial, cortexMaterial, helmetMaterial } from './materials.js';
import type { Frame, Paint, Painter } from './painter.js';

const POINT_SIZE_MM = 4.2;
const normalsCache = new WeakMap<Float32Array, BufferAttribute>();

function surfaceGeometry({ positions, triangles }: Surface): BufferGeometry {
  const geometry = new BufferGeometry()
    .setAttribute('position', new BufferAttribute(positions, 3))
    .setIndex(new BufferAttribute(triangles, 1));
  const known = normalsCache.get(positions);
  if (known) return geometry.setAttribute('normal', known);
  geometry.computeVertexNormals();
  normalsCache.set(positions, geometry.getAttribute('normal') as BufferAttribute);
  return geometry;
}

function cortexGeometry(cortex: Cortex): BufferGeometry {
  const inflated = surfaceGeometry({ ...cortex, positions: cortex.inflated ?? cortex.positions });
  return surfaceGeometry(cortex)
    .setAttribute('inflated', inflated.getAttribute('position'))
    .setAttribute('inflatedNormal', inflated.getAttribute('normal'))
    .setAttribute('depth', new BufferAttribute(cortex.depth, 1));
}

const REGION_TINT = 0.35;

function applyPaint(colours: BufferAttribute, paint: Paint | null, cortex: Cortex | null): void {
  const plain = channelsOf(paint?.colour ?? '#000000');
  const bytes = colours.array;
  for (let vertex = 0; vertex < colours.count; vertex++) {
    const source = cortex?.owners[vertex] ?? vertex;
    const value = paint?.values[source] ?? 0;
    const tint = value === 0 && paint?.regions?.get(cortex?.regionAt?.(vertex) ?? '');
    const own = tint || paint?.colours?.get(source);
    bytes.set(own ? channelsOf(own) : plain, 4 * vertex);
    bytes[4 * vertex + 3] = 255 * (tint ? REGION_TINT : value);
  }
  colours.needsUpdate = true;
}

function setUniforms({ uniforms }: ShaderMaterial, values: Record<string, unknown>): void {
  for (const [name, uniform] of Object.entries(uniforms))
    uniform.value = values[name] ?? uniform.value;
}

function isSoftware(context: WebGL2RenderingContext): boolean {
  const names = context.getExtension('WEBGL_debug_renderer_info');
  return /swiftshader|llvmpipe|software|basic render/i.test(
    context.getParameter(names?.UNMASKED_RENDERER_WEBGL ?? context.RENDERER),
  );
}

/** Null where the browser gives no WebGL. */
export function webglPainter(canvas: HTMLCanvasElement, anatomy: Anatomy): Painter | null {
  // The picture is kept so that it can be saved as an image.
  const context = canvas.getContext('webgl2', {
    antialias: true,
    alpha: true,
    preserveDrawingBuffer: true,
  });
  if (!context) return null;
  const renderer = new WebGLRenderer({ canvas, context, alpha: true });
  // Reading the compiler's log would make the page's thread wait for it.
  renderer.debug.checkShaderErrors = false;

  const brain = anatomy.cortex
    ? new Mesh(cortexGeometry(anatomy.cortex), cortexMaterial())
    : new Points(
        new BufferGeometry().setAttribute('position', new BufferAttribute(anatomy.sources, 3)),
        cloudMaterial(),
      );
  const colours = new BufferAttribute(
    new Uint8Array(4 * brain.geometry.getAttribute('position').count),
    4,
    true,
  );
  brain.geometry.setAttribute('paint', colours);
  brain.frustumCulled = false;

  const fieldValues = new BufferAttribute(
    new Float32Array((anatomy.helmet?.positions.length ?? 0) / 3),
    1,
  );
  const helmet =
    anatomy.helmet && surfaceGeometry(anatomy.helmet).setAttribute('field', fieldValues);
  const shells = helmet
    ? [BackSide, FrontSide].map((side) => new Mesh(helmet, helmetMaterial(side, OUTWARD, INWARD)))
    : [];
  const scene = new Scene().add(brain, ...shells);
  let last: Frame | undefined;

  return {
    isSlow: isSoftware(context),
    draw(frame) {
      const { projection, paint, field, isDark, only } = frame;
      const left = anatomy.cortex?.leftCorners ?? Infinity;
      brain.geometry.setDrawRange(
        only === 'right' && anatomy.cortex ? left : 0,
        only === 'left' ? left : Infinity,
      );
      const ratio = Math.min(devicePixelRatio, 2);
      if (
        projection.width !== last?.projection.width ||
        projection.height !== last.projection.height
      ) {
        renderer.setDrawingBufferSize(projection.width, projection.height, ratio);
      }
      if (paint !== last?.paint) applyPaint(colours, paint, anatomy.cortex);
      if (field && field !== last?.field) fieldValues.copyArray(field).needsUpdate = true;
      last = frame;
      const { inflation, pixelsPerMm } = projection;
      setUniforms(brain.material, {
        inflation,
        dark: Number(isDark),
        size: POINT_SIZE_MM * pixelsPerMm * ratio,
        center: anatomy.center,
      });
      for (const [order, shell] of shells.entries()) {
        shell.visible = field !== null && inflation < 1;
        shell.renderOrder = order;
        setUniforms(shell.material, { opacity: (1 - inflation) * (order === 0 ? 0.6 : 1) });
      }
      renderer.render(scene, projection.camera());
    },
    dispose() {
      renderer.dispose();
      // Browsers allow only some contexts at a time, and collect them late.
      if (!context.isContextLost()) context.getExtension('WEBGL_lose_context')?.loseContext();
    },
  };
}
