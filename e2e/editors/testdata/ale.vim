set runtimepath+=/usr/share/vim-ale hidden
filetype on
let g:ale_hover_to_preview = 1
runtime plugin/ale.vim

function! s:Wait(what, Condition) abort
  let l:deadline = localtime() + $TEST_SECONDS
  while !a:Condition()
    if localtime() > l:deadline
      throw 'timed out waiting for ' . a:what
    endif
    sleep 20m
  endwhile
endfunction

function! s:Errors() abort
  return filter(copy(ale#engine#GetLoclist(bufnr('main.ts'))), 'v:val.type is# "E"')
endfunction

function! s:Text(buffer) abort
  return join(getbufline(bufnr(a:buffer), 1, '$'), "\n")
endfunction

function! s:Everyday() abort
  source ~/setup.vim
  edit main.ts
  ALELint
  call s:Wait('the error', {-> len(s:Errors()) == 1 && s:Errors()[0].code == 2322})

  call search('greet("a")')
  ALEHover
  call s:Wait('the hover', {-> s:Text('ALEPreviewWindow') =~# 'greet(name: string): number'})
  pclose

  edit greet.ts
  call search('greet(')
  call feedkeys("\<C-u>welcome\<CR>", 't')
  ALERename
  call s:Wait('the rename', {-> s:Text('greet.ts') =~# 'function welcome(' && s:Text('main.ts') =~# '{ welcome }.* = welcome('})
  ALELint

  buffer main.ts
  call setline(2, substitute(getline(2), 'string', 'number', ''))
  ALELint
  call s:Wait('the error to clear', {-> empty(s:Errors())})
endfunction

try
  call s:Everyday()
  call writefile(['passed'], $TEST_RESULT)
catch
  call writefile([v:throwpoint, v:exception, string(s:Errors()), s:Text('main.ts'), s:Text('greet.ts')], $TEST_RESULT)
endtry
qall!
