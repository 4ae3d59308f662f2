// How large a picture may be.
import { ENGINE_LIMITS } from "../limits.js";

export function checkPictureSize(width: number, height: number): void {
  const { bitmapSide, bitmapPixels } = ENGINE_LIMITS;
  if (width < 1 || height < 1) throw new RangeError(`a bitmap is at least 1×1, not ${width}×${height}`);
  if (width <= bitmapSide && height <= bitmapSide && width * height <= bitmapPixels) return;
  const limit = `${bitmapSide} pixels on a side and ${bitmapPixels} in all`;
  throw new RangeError(`${width}×${height} is too large: the limit is ${limit}`);
}
