//! One sort for all keys. Each closure given to the standard sorts makes a copy of them, of 5 to 15 KB.

/// Sorts the items by their keys, and those with one key by themselves.
pub fn by_key(items: &mut [u32], key: impl Fn(u32) -> u32) {
    let mut keyed = Vec::from_iter(items.iter().map(|&item| (key(item), item)).map(packed));
    numbers(&mut keyed);
    items.iter_mut().zip(keyed).for_each(|(item, keyed)| *item = keyed as u32);
}

/// Two numbers as one that orders like the pair.
#[inline]
pub fn packed((high, low): (u32, u32)) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

#[inline(never)]
pub fn numbers(numbers: &mut [u64]) {
    numbers.sort_unstable();
}

#[inline(never)]
pub fn elements(elements: &mut [u32]) {
    elements.sort_unstable();
}

/// A stable sort by insertion, for a list that is no longer than a rule.
pub fn few<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    for at in 1..items.len() {
        let place = items[..at].partition_point(|it| key(it) <= key(&items[at]));
        (place..at).rev().for_each(|it| items.swap(it, it + 1));
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_few_items_with_one_key_keep_their_order() {
        let mut items = [9, 4, 7, 2, 1];
        super::few(&mut items, |item| item % 2);
        assert_eq!(items, [4, 2, 9, 7, 1]);
    }

    #[test]
    fn items_with_one_key_come_in_order() {
        let mut items = [9, 4, 7, 2, u32::MAX];
        super::by_key(&mut items, |item| item % 2);
        assert_eq!(items, [2, 4, 7, 9, u32::MAX]);
    }
}
