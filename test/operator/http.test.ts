import { once } from "node:events";
import { request } from "node:http";
import { text } from "node:stream/consumers";
import { expect, test, vi } from "vitest";
import { checkExposure } from "../../src/operator/access.js";
import { serveOperatorPage } from "../../src/operator/serve.js";
import { aRecord, aSetup } from "../support/records.js";
import { served } from "./served.js";

const JSON_TYPE = { "content-type": "application/json" };
const SCAN = JSON.stringify({ do: "scan", serial: "HOLD" });

/** Unlike fetch, this may set any header. The connection goes to the test's own server whatever Host says. */
async function ask(url, path, headers = {}, body = undefined) {
  const asking = request(new URL(path, url), { method: body === undefined ? "GET" : "POST", headers, agent: false });
  const [response] = await once(asking.end(body), "response");
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

test("an address other than loopback needs a token", () => {
  for (const host of ["127.0.0.1", "127.8.0.1", "localhost", "::1", "[::1]"])
    expect(() => checkExposure(host, undefined)).not.toThrow();
  for (const host of ["0.0.0.0", "::", "192.0.2.1", "0", "127.0.0.1.example.com", "localhost.example.com"]) {
    expect(() => checkExposure(host, undefined)).toThrow("needs a token");
    expect(() => checkExposure(host, " ")).toThrow("empty");
    expect(() => checkExposure(host, "secret")).not.toThrow();
  }
  expect(() => checkExposure("", undefined)).toThrow("needs an address");
});

test("an empty token or a port in use is refused before the station is touched", async () => {
  const { url } = await served();
  const open = vi.fn();
  const options = { host: "127.0.0.1", port: Number(new URL(url).port), store: "" };
  await expect(serveOperatorPage({ ...options, token: "" }, open)).rejects.toThrow("the token is empty");
  await expect(serveOperatorPage(options, open)).rejects.toThrow("Choose another --port");
  expect(open).not.toHaveBeenCalled();
});

test("only a well-formed command from the page's own origin starts a unit", async () => {
  const { url, line } = await served();
  const rebound = { host: "rebound.example", origin: "http://rebound.example" };
  const refusals = [
    [403, { ...JSON_TYPE, origin: "http://other.example" }, SCAN],
    [403, { ...JSON_TYPE, origin: "http://127.0.0.1:1" }, SCAN],
    [403, { ...JSON_TYPE, origin: "null" }, SCAN],
    [403, { ...JSON_TYPE, "sec-fetch-site": "same-site" }, SCAN],
    [403, { ...JSON_TYPE, ...rebound }, SCAN],
    [415, { "content-type": "text/plain; application/json" }, SCAN],
    [415, { "content-type": "application/x-www-form-urlencoded" }, "do=scan&serial=A"],
    [413, JSON_TYPE, SCAN + " ".repeat(20_000)],
    [413, { ...JSON_TYPE, "transfer-encoding": "chunked" }, SCAN + " ".repeat(20_000)],
    [400, JSON_TYPE, "{"],
    [400, JSON_TYPE, '{"do": "close"}'],
    [400, JSON_TYPE, '{"do": "choose-site", "site": 2}'],
  ];
  for (const [status, headers, body] of refusals)
    expect([headers, (await ask(url, "/commands", headers, body)).status]).toEqual([headers, status]);
  for (const path of ["/", "/events", "/units"]) expect((await ask(url, path, rebound)).status).toBe(403);
  expect(line.sites[0].testing).toBeUndefined();
  expect((await ask(url, "/commands", { ...JSON_TYPE, origin: new URL(url).origin }, SCAN)).status).toBe(200);
  expect(line.sites[0].testing.serial).toBe("HOLD");
});

test("with a token, nothing is shown or started without it", async () => {
  const token = "s3cret 口令";
  const { url, line } = await served({ token, lot: "private-lot" });
  for (const path of ["/", "/?token=wrong", "/?token=", "/events", "/units", "/units/1"]) {
    const { status, body, headers } = await ask(url, path);
    expect([status, body.includes("private-lot"), headers["set-cookie"]]).toEqual([401, false, undefined]);
  }
  expect((await ask(url, "/commands", { ...JSON_TYPE, authorization: "Bearer wrong" }, SCAN)).status).toBe(401);
  const { headers } = await ask(url, `/?token=${encodeURIComponent(token)}`);
  const [cookie, ...attributes] = headers["set-cookie"][0].split("; ");
  expect([headers.location, attributes]).toEqual(["/", expect.arrayContaining(["HttpOnly", "SameSite=Lax"])]);
  expect((await ask(url, "/", { cookie })).body).toContain("private-lot");
  const foreign = { ...JSON_TYPE, cookie, origin: "http://other.example" };
  expect((await ask(url, "/commands", foreign, SCAN)).status).toBe(403);
  expect(line.sites[0].testing).toBeUndefined();
});

test("a page may load nothing from elsewhere, and is never framed or cached", async () => {
  const { headers } = await ask((await served()).url, "/");
  expect(headers["content-security-policy"]).toMatch(/default-src 'none'.*frame-ancestors 'none'.*script-src 'self';/);
  expect(headers["content-security-policy"]).not.toContain("unsafe");
  expect(headers["cache-control"]).toBe("no-store");
});

test("the language is the switch's, then the remembered one, then the browser's", async () => {
  const { url } = await served();
  const language = async (path, headers) => /<html lang="(\w+)/.exec((await ask(url, path, headers)).body)[1];
  const chinese = { "accept-language": "de-DE, zh-CN;q=0.9, en;q=0.8" };
  expect(await language("/", {})).toBe("en");
  expect(await language("/?lang=constructor", chinese)).toBe("zh");
  expect(await language("/", { ...chinese, cookie: "tripbench-language=en" })).toBe("en");
  expect(await language("/?lang=zh", { cookie: "tripbench-language=en" })).toBe("zh");
});

test("every stored unit can be reached, by its lot's pages or by its serial", async () => {
  const { url, line } = await served();
  const records = Array.from({ length: 101 }, (_, index) => aRecord({ lot: "old", serial: `<i>${index}` }));
  for (const record of records) line.run.store.save({ ...record, setup: aSetup() });
  const serials = async (query) =>
    [...(await ask(url, `/units?${query}`)).body.matchAll(/>&lt;i&gt;(\d+)<\/bdi>/g)].map(([, number]) =>
      Number(number),
    );
  expect(await serials("lot=old&page=nonsense")).toEqual(Array.from({ length: 100 }, (_, index) => 100 - index));
  expect([await serials("lot=old&page=2"), await serials("lot=old&page=3")]).toEqual([[0], []]);
  expect(await serials("serial=%3Ci%3E7")).toEqual([7]);
  for (const view of ["", "from=9&to=-1", "from=x&to=1e308", "from=0.1&to=0.1"]) {
    const { status, body } = await ask(url, `/units/${records[0].id}?${view}`);
    expect([status, /NaN|<i>/.test(body), body.includes("overcharge detection")]).toEqual([200, false, true]);
  }
  expect((await ask(url, "/units/unknown")).status).toBe(404);
});
