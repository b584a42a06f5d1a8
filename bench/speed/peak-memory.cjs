// Preloaded into a measured process: sends its peak of resident memory, in KiB, to descriptor 3.
process.on('exit', () => require('node:fs').writeSync(3, String(process.resourceUsage().maxRSS)))
