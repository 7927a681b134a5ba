'use strict';

void require('./binding.cjs')
  .exercise()
  .then((answer) => console.log(String(answer)));
