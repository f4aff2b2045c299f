/** Fills flat faces into a picture with a depth buffer, so that near things hide far ones without WebGL. */

export class Raster {
  /** @param {number} width @param {number} height */
  constructor(width, height) {
    this.image = new ImageData(width, height);
    this.nearness = new Float32Array(width * height).fill(-Infinity);
  }

  /** A convex polygon of [x, y, nearness]. @param {number[][]} corners @param {number[]} colour */
  fill(corners, colour) {
    for (let at = 2; at < corners.length; at += 1) this.#triangle(corners[0], corners[at - 1], corners[at], colour);
  }

  /** Whether a face lies more than `slack` before the point. @param {number[]} point @param {number} slack */
  hides([x, y, nearness], slack) {
    const { width, height } = this.image;
    return x >= 0 && y >= 0 && x < width && y < height && this.nearness[Math.floor(y) * width + Math.floor(x)] > nearness + slack;
  }

  /** @param {number[]} a @param {number[]} b @param {number[]} c @param {number[]} colour */
  #triangle([ax, ay, az], [bx, by, bz], [cx, cy, cz], [red, green, blue]) {
    const { width, height, data } = this.image;
    const area = (bx - ax) * (cy - ay) - (cx - ax) * (by - ay);
    if (!area) return;
    const [left, right] = [Math.max(Math.floor(Math.min(ax, bx, cx)), 0), Math.min(Math.max(ax, bx, cx), width - 1)];
    const [top, bottom] = [Math.max(Math.floor(Math.min(ay, by, cy)), 0), Math.min(Math.max(ay, by, cy), height - 1)];
    for (let y = top; y <= bottom; y += 1) {
      for (let x = left; x <= right; x += 1) {
        const towardsB = ((x - ax) * (cy - ay) - (cx - ax) * (y - ay)) / area;
        const towardsC = ((bx - ax) * (y - ay) - (x - ax) * (by - ay)) / area;
        const nearness = az + towardsB * (bz - az) + towardsC * (cz - az);
        const at = y * width + x;
        if (towardsB < -1e-6 || towardsC < -1e-6 || towardsB + towardsC > 1 + 1e-6 || nearness <= this.nearness[at]) continue;
        this.nearness[at] = nearness;
        data[4 * at] = red;
        data[4 * at + 1] = green;
        data[4 * at + 2] = blue;
        data[4 * at + 3] = 255;
      }
    }
  }
}
