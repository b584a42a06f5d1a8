import { existsSync } from 'node:fs'
import { chromium } from 'playwright-core'

/** `undefined` when there is no browser, and the tests that need one are skipped. */
export const executablePath = [
  process.env.CHROMIUM,
  '/usr/bin/chromium',
  '/usr/bin/chromium-browser',
  '/usr/bin/google-chrome',
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:/Program Files/Google/Chrome/Application/chrome.exe',
  chromium.executablePath(),
].find((path) => path && existsSync(path))

const MISSING = 'No Chromium was found. Install it, or set CHROMIUM to its path.'
if (!executablePath && process.env.CI) throw new Error(MISSING)
if (!executablePath) process.stderr.write(`Skipping the browser tests. ${MISSING}\n`)
