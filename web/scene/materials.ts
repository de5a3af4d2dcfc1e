/** Shaders. The light stays with the viewer, so no side of the brain is ever dark. */
import { ShaderMaterial, type Side, Vector3 } from 'three';

/** Per-vertex `paint` is a colour, with how much of it to use. */
export function cortexMaterial(): ShaderMaterial {
  return new ShaderMaterial({
    uniforms: { inflation: { value: 0 }, dark: { value: 0 } },
    vertexShader: `
      attribute vec3 inflated, inflatedNormal;
      attribute vec4 paint;
      attribute float depth;
      uniform float inflation;
      varying vec3 facing;
      varying vec4 tint;
      varying float sulcus;
      void main() {
        facing = normalMatrix * mix(normal, inflatedNormal, inflation);
        tint = paint;
        sulcus = depth;
        gl_Position = projectionMatrix * modelViewMatrix * vec4(mix(position, inflated, inflation), 1.0);
      }`,
    fragmentShader: `
      uniform float dark;
      varying vec3 facing;
      varying vec4 tint;
      varying float sulcus;
      void main() {
        vec3 n = normalize(facing);
        vec3 crown = mix(vec3(0.97, 0.945, 0.915), vec3(0.76, 0.76, 0.78), dark);
        vec3 valley = mix(vec3(0.62, 0.585, 0.575), vec3(0.30, 0.32, 0.37), dark);
        vec3 base = mix(mix(crown, valley, smoothstep(-0.55, 0.85, sulcus)), tint.rgb, tint.a);
        float key = dot(n, normalize(vec3(-0.35, 0.55, 0.75)));
        float light = 0.52 + 0.36 * smoothstep(-0.3, 1.0, key) + 0.14 * abs(n.z);
        gl_FragColor = vec4(base * light + 0.05 * pow(max(key, 0.0), 24.0), 1.0);
      }`,
  });
}

export function cloudMaterial(): ShaderMaterial {
  return new ShaderMaterial({
    uniforms: { size: { value: 4 }, dark: { value: 0 }, center: { value: new Vector3() } },
    vertexShader: `
      attribute vec4 paint;
      uniform float size, dark;
      uniform vec3 center;
      varying vec3 colour;
      void main() {
        float near = smoothstep(-50.0, 75.0, (mat3(modelViewMatrix) * (position - center)).z);
        colour = mix(mix(vec3(0.50, 0.49, 0.50), vec3(0.90, 0.88, 0.86), near) * (1.0 - 0.25 * dark), paint.rgb, paint.a);
        gl_PointSize = size;
        gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
      }`,
    fragmentShader: `
      varying vec3 colour;
      void main() {
        float rim = 4.0 * dot(gl_PointCoord - 0.5, gl_PointCoord - 0.5);
        if (rim > 1.0) discard;
        gl_FragColor = vec4(colour * (1.0 - 0.22 * rim), 1.0);
      }`,
  });
}

/** Glass, with the field's contours. `field` runs from −1 to 1. */
export function helmetMaterial(side: Side, outward: number[], inward: number[]): ShaderMaterial {
  const colour = (rgb: number[]): { value: Vector3 } => ({
    value: new Vector3().fromArray(rgb).divideScalar(255),
  });
  return new ShaderMaterial({
    side,
    transparent: true,
    depthWrite: false,
    uniforms: { opacity: { value: 1 }, outward: colour(outward), inward: colour(inward) },
    vertexShader: `
      attribute float field;
      varying float value;
      varying vec3 facing;
      void main() {
        value = field;
        facing = normalMatrix * normal;
        gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
      }`,
    fragmentShader: `
      uniform float opacity;
      uniform vec3 outward, inward;
      varying float value;
      varying vec3 facing;
      void main() {
        float size = min(abs(value), 1.0);
        float level = value * 6.0;
        float line = 1.0 - smoothstep(0.3, 1.1, abs(fract(level + 0.5) - 0.5) / max(fwidth(level), 1e-4));
        // Where the glass faces the viewer, the brain is behind it.
        float fill = mix(0.5, 0.16, smoothstep(0.45, 0.85, abs(normalize(facing).z)));
        float coloured = fill * size * (0.3 + 0.7 * size) + 0.45 * line * smoothstep(0.2, 0.6, size);
        float glass = 0.02 + 0.22 * pow(1.0 - abs(normalize(facing).z), 3.0);
        vec3 colour = mix(vec3(0.52, 0.58, 0.66), value > 0.0 ? outward : inward, coloured / (coloured + glass));
        gl_FragColor = vec4(colour, opacity * min(coloured + glass, 1.0));
      }`,
  });
}
