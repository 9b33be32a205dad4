"""Train a policy: three weights, by the cross-entropy method. Then it joins a leaderboard."""

import numpy as np

import shopbench
from shopbench.learning import ShopEnv, rollout
from shopbench_instances.generators import generate


def act(weights, seen):
    ready, work = seen["jobs"][:, :1], seen["jobs"][:, 1:2]
    start = np.maximum(ready, seen["machines"])
    score = weights[0] * start + weights[1] * seen["durations"] + weights[2] * work
    return np.where(seen["action_mask"], score.ravel(), -np.inf).argmax()


def episode(weights, seed):
    seen, _ = shop.reset(seed=seed)
    total, over = 0, False
    while not over:
        seen, reward, over, _, _ = shop.step(act(weights, seen))
        total += reward
    return total


shop = ShopEnv(lambda seed: generate("plain", operations=40, jobs=8, seed=seed))
random, weights, spread = np.random.default_rng(0), np.zeros(3), np.ones(3)
for _ in range(6):
    tried = random.normal(weights, spread, (20, 3))
    best = sorted(tried, key=lambda each: episode(each, 1) + episode(each, 2))[-5:]
    weights, spread = np.mean(best, axis=0), np.std(best, axis=0) + 0.05
print(f"on a new shop: {episode(np.zeros(3), 3):.2f} before, {episode(weights, 3):.2f} after")


def learned(instance, run):
    return rollout(instance, lambda seen: act(weights, seen))


results = shopbench.benchmark("papers", [learned, "rules"], instances="nourali*", output="learned")
print(results.table())
