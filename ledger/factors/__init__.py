"""Where factors come from: the shipped sets, loaded editions, and a project's own."""
