console.log(require('./draw.cjs')(require('softbridge').createCanvas));
