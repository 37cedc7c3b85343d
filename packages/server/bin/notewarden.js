#!/usr/bin/env node
// Written in old syntax, so that every Node gets as far as the message.
'use strict'

var version = process.versions.node.split('.').map(Number)

if (version[0] < 20 || (version[0] === 20 && version[1] < 19)) {
  console.error(
    'Node.js ' +
      process.versions.node +
      ' is too old: install 24 from https://nodejs.org (20.19 is the oldest that works).',
  )
  process.exit(1)
}

require('../dist').main(process.argv)
