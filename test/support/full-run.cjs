// Loaded by `npm run test:full`: whole corpora, and many more generated cases.
process.env.GOSTRUCT_FULL = '1';
