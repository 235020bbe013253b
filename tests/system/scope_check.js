import { assert, assertAlmostEquals, assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { photograph, withExample } from "./chromium.js";

const HISTORY = 600_000;
const FEWEST_SAMPLES = 10;
/** In CSS pixels, as the page has them. */
const TALL_LANE = 112;
const LOW_LANE = 8;
const TRACES_SHARE = 0.88;

/** A frame of the recording lasts a millisecond, so a time such as 9:58.123 is a position. */
function positionOf(text) {
  const [, minus, minutes, seconds] = text.match(/(−?)(\d+):([\d.]+)/);
  return (minus ? -1 : 1) * Math.round(60_000 * minutes + 1000 * seconds);
}

/** What the page says once it has drawn what the last input did. */
async function stateOf(page) {
  const texts = await page.evaluate(async () => {
    await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
    return Object.fromEntries([...document.querySelectorAll("[id]")].map(({ id, textContent }) => [id, textContent]));
  });
  const [from, to] = [texts.from, texts.to].map(positionOf);
  return { texts, from, to, span: to - from, channel: Number(texts.channel), isPaused: texts.pause === "Carry on" };
}

/** The shares of the traces' width at which a band of the canvas has an amber pixel. */
function spikesIn(page, top, height) {
  return page.locator("#lanes").evaluate((canvas, [top, height, tracesShare]) => {
    const scale = canvas.width / canvas.clientWidth;
    // Chromium warns if one canvas is read again and again.
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
    copy.drawImage(canvas, 0, 0);
    const { data, width } = copy.getImageData(0, top * scale, canvas.width, height * scale);
    const shares = new Set();
    for (let at = 0; at < data.length; at += 4) {
      if (data[at] === 255 && data[at + 2] < 50) shares.add(at / 4 % width / (width * tracesShare));
    }
    return [...shares];
  }, [top, height, TRACES_SHARE]);
}

/** `pointAt` gives the place on the screen of a share of the traces' width, in a channel's lane. */
function withScope(screen, use) {
  return withExample(screen, async (page) => {
    await page.click("nav >> text=Scope");
    await page.locator("#scope[aria-busy=false]").waitFor();
    await use(page, async (share, channel = 5) => {
      const { x, y, width } = await page.locator("#lanes").boundingBox();
      return { x: x + share * width * TRACES_SHARE, y: y + TALL_LANE + (channel + 0.5) * LOW_LANE };
    });
  });
}

/** A range is drawn as whole columns, so its ends can be a column or two off. */
function assertNear(actual, expected, span) {
  assertAlmostEquals(actual, expected, 1 + span / 100);
}

for (const screen of ["laptop", "touchPhone"]) {
  describe(`The scope, on a ${screen}`, () => {
    it("follows the recording, with its levels and captures, until it is paused", () =>
      withScope(screen, async (page) => {
        const first = await stateOf(page);
        assert(first.to >= HISTORY && !first.isPaused);
        await page.waitForFunction(
          (title) => document.querySelector("#captureTitle").textContent !== title,
          first.texts.captureTitle,
        );
        const { texts, to } = await stateOf(page);
        assert(to > first.to);
        assertMatch(texts.captureTitle, /^The capture of channel \d+ at 10:/);
        assert(texts.min < 0 && texts.rms > 0.03 && texts.rms < texts.max, `${texts.min} ${texts.rms} ${texts.max}`);
        assertMatch(texts.pictureTime, /^\d+\.\d ms$/);
        await photograph(page, `scope-${screen}`);

        await page.click("#pause");
        const paused = await stateOf(page);
        await page.waitForTimeout(300);
        assertEquals((await stateOf(page)).to, paused.to);
        await page.click("#pause");
        assert((await stateOf(page)).to >= paused.to + 200);

        await page.click("#whole");
        assertNear((await stateOf(page)).span, HISTORY, HISTORY);
        await photograph(page, `scope-whole-${screen}`);
      }));

    it("shows a spike of one sample at every zoom, where it lies", () =>
      withScope(screen, async (page) => {
        await page.click("#whole");
        await page.click("#goToCapture");
        let state = await stateOf(page);
        const spike = positionOf(state.texts.captureTitle);
        assertMatch(state.texts.captureTitle, new RegExp(`channel ${state.channel} at`));
        assertNear(state.span, HISTORY, HISTORY);
        for (let zoom = 0; zoom <= 17; zoom++) {
          state = await stateOf(page);
          const share = (spike + 0.5 - state.from) / state.span;
          for (const band of [[0, TALL_LANE], [TALL_LANE + state.channel * LOW_LANE, LOW_LANE]]) {
            const shares = await spikesIn(page, ...band);
            assert(
              shares.some((each) => Math.abs(each - share) < 0.01),
              `${state.span} samples have spikes at ${shares}`,
            );
          }
          await page.click("#zoomIn");
        }
        assertEquals(state.span, FEWEST_SAMPLES);
        await photograph(page, `scope-samples-${screen}`);
      }));
  });
}

describe("The scope moves", () => {
  it("by the mouse", () =>
    withScope("laptop", async (page, pointAt) => {
      const [left, right] = [await pointAt(0.25), await pointAt(0.75)];
      await page.mouse.click(left.x, left.y);
      const clicked = await stateOf(page);
      assertEquals([clicked.channel, clicked.isPaused], [5, false]);

      await page.click("#pause");
      const before = await stateOf(page);
      await page.mouse.move(left.x, left.y);
      await page.mouse.down();
      await page.mouse.move(right.x, right.y + 50, { steps: 5 });
      await page.mouse.up();
      const dragged = await stateOf(page);
      assertNear(dragged.to, before.to - before.span / 2, before.span);
      assertEquals(dragged.channel, 5);

      await page.mouse.wheel(0, -400);
      await page.locator("#span").filter({ hasNotText: dragged.texts.span }).waitFor();
      const zoomed = await stateOf(page);
      assertNear(zoomed.span, dragged.span / 4, dragged.span);
      assertNear(zoomed.from + 0.75 * zoomed.span, dragged.from + 0.75 * dragged.span, dragged.span);
    }));

  it("by the keys", () =>
    withScope("laptop", async (page) => {
      const press = async (...keys) => {
        for (const key of keys) await page.keyboard.press(key);
        return stateOf(page);
      };
      await page.focus("#goToCapture");
      const paused = await press("Tab", "Space", "ArrowUp", "ArrowDown", "ArrowDown");
      assertEquals([paused.isPaused, paused.channel], [true, 2]);
      const { to, span } = paused;
      assertNear((await press("ArrowLeft", "ArrowLeft", "ArrowLeft", "ArrowRight")).to, to - 0.2 * span, span);
      assertNear((await press("+", "+", "-")).span, span / 2, span);
      assertNear((await press("Home", "-")).span, HISTORY, HISTORY);
      assertEquals((await press("Space")).isPaused, false);
    }));

  it("by touch, and lets a finger scroll the page", () =>
    withScope("touchPhone", async (page, pointAt) => {
      const session = await page.context().newCDPSession(page);
      /** Each finger goes from one point to another. */
      const stroke = async (...fingers) => {
        for (let step = 0; step <= 10; step++) {
          const between = (from, to) => from + (to - from) * step / 10;
          const touchPoints = fingers.map(([from, to], id) => ({
            id,
            x: between(from.x, to.x),
            y: between(from.y, to.y),
          }));
          await session.send("Input.dispatchTouchEvent", {
            type: step === 0 ? "touchStart" : "touchMove",
            touchPoints,
          });
        }
        await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
        return stateOf(page);
      };
      const { x, y } = await pointAt(0.5, 9);
      await page.touchscreen.tap(x, y);
      await page.tap("#pause");
      const before = await stateOf(page);
      assertEquals([before.channel, before.isPaused], [9, true]);

      const dragged = await stroke([await pointAt(0.25), await pointAt(0.75)]);
      assertNear(dragged.to, before.to - before.span / 2, before.span);
      const spread = await stroke([await pointAt(0.4), await pointAt(0.1)], [await pointAt(0.6), await pointAt(0.9)]);
      assertNear(spread.span, dragged.span / 4, dragged.span);
      assertNear(spread.from + spread.span / 2, dragged.from + dragged.span / 2, dragged.span);

      const scrolled = await stroke([await pointAt(0.5, 30), await pointAt(0.5, 0)]);
      assertEquals([scrolled.to, scrolled.channel], [spread.to, 9]);
      assert(await page.evaluate("scrollY") > 100);
    }));
});
