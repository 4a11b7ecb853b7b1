// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_PREFETCH_H
#define TSCH_PREFETCH_H

#include "ns3/object.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace ns3::tsch
{

constexpr size_t CACHE_LINE = 64; ///< in bytes

namespace detail
{

/// The sum is one of numbers, since that of a null pointer and an offset is undefined.
inline void
PrefetchLine(const void* start, size_t offset)
{
    constexpr int INTO_L2 = 2; // of a long burst of requests for L1, many are dropped
    const uintptr_t address = reinterpret_cast<uintptr_t>(start) + offset;
    __builtin_prefetch(reinterpret_cast<const void*>(address), 0, INTO_L2);
    asm volatile(""); // or GCC drops calls of a function that does nothing but prefetch
}

} // namespace detail

/// Starts to load memory that will soon be read. It changes no result, and null does no harm.
inline void
Prefetch(const void* start, size_t bytes = 1)
{
    for (size_t offset = 0; offset < bytes; offset += CACHE_LINE)
    {
        detail::PrefetchLine(start, offset);
    }
}

/// Starts to load an object. Its size is known here, so that this takes no loop.
template <typename Item>
void
PrefetchObject(const Item* object)
{
#pragma GCC unroll 32
    for (size_t offset = 0; offset < sizeof(Item); offset += CACHE_LINE)
    {
        detail::PrefetchLine(object, offset);
    }
    if constexpr (alignof(Item) < CACHE_LINE)
    {
        detail::PrefetchLine(object, sizeof(Item) - 1);
    }
}

inline void
PrefetchMemory(std::span<const std::byte> memory)
{
    Prefetch(memory.data(),
             reinterpret_cast<uintptr_t>(memory.data()) % CACHE_LINE + memory.size());
}

/// Starts to load items that lie together. Of many, the first few will do: the processor goes on by
/// itself.
template <typename Item>
void
PrefetchAll(std::span<const Item> items)
{
    constexpr size_t FEW = 8;
    PrefetchMemory(std::as_bytes(items.first(std::min(items.size(), FEW))));
}

/// @return the bytes of an object, by its registered size; none for null or an unknown size
inline std::span<const std::byte>
GetMemory(const Object* object)
{
    constexpr size_t UNREGISTERED = SIZE_MAX; // ns-3's size of a class that has not told it one
    const size_t size = object ? object->GetInstanceTypeId().GetSize() : 0;
    return {static_cast<const std::byte*>(dynamic_cast<const void*>(object)),
            size == UNREGISTERED ? 0 : size};
}

/// @return as much of an object as is worth loading: its registered size, up to a limit
inline size_t
GetObjectBytes(const Object& object)
{
    constexpr size_t MOST_LINES = 8; // that can be on their way at once
    return std::min(GetMemory(&object).size(), MOST_LINES * CACHE_LINE);
}

/**
 * Calls far(item) well before an item's turn, and near(item) shortly before it. With thousands of
 * nodes a slot's state does not fit the cache, and waiting for it would take most of the time.
 * far() loads an item's objects, and near() what those point to.
 */
template <typename Item, typename Far, typename Near>
void
LookAhead(const std::vector<Item>& items, const Item& current, Far far, Near near)
{
    constexpr size_t STEP = 6;
    constexpr size_t FIT_IN_CACHE = 64;
    const size_t place = &current - items.data();
    if (items.size() > FIT_IN_CACHE && place + 2 * STEP < items.size())
    {
        far(items[place + 2 * STEP]);
        near(items[place + STEP]);
    }
}

} // namespace ns3::tsch

#endif // TSCH_PREFETCH_H
