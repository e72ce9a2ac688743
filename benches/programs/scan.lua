local N = 900
-- Text scanning: the words and numbers of a log, a character at a time.
local function scan(text)
  local sub, tonumber = string.sub, tonumber
  local words, sum, number, word = 0, 0, 0, ""
  for i = 1, #text do
    local c = sub(text, i, i)
    if c >= "0" and c <= "9" then
      number = number * 10 + tonumber(c)
    elseif c == " " or c == ";" then
      if word == "pump" then
        words = words + 100
      elseif word ~= "" then
        words = words + 1
      end
      sum = sum + number
      number, word = 0, ""
    else
      word = word .. c
    end
  end
  return words + sum
end
local text = ""
for line = 0, 199 do text = text .. "pump " .. line .. " speed " .. (line * 7) % 1450 .. " ok;" end
local total = 0
for _ = 1, N do total = (total + scan(text)) % 1000003 end
print(total)
