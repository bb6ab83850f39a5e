-- SQLite runs the steps one by one, and needs no function.
SELECT 1;
