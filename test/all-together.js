// The test files that share one process. They take the longest, and the runner starts files in the order of their names.
for (const file of JSON.parse(process.env.TEST_FILES)) await import(`./${file}`);
